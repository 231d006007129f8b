import { strToU8, zipSync } from "fflate";

/** The smallest .xlsx file that holds these rows. */
export function workbook(cells) {
  const cell = (value, column, row) => {
    const at = `r="${"ABC"[column]}${row + 1}"`;
    return typeof value === "number" ? `<c ${at}><v>${value}</v></c>` : `<c ${at} t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const sheet = cells.map((row, k) => `<row r="${k + 1}">${row.map((value, column) => cell(value, column, k)).join("")}</row>`).join("");
  const kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  return zipSync({
    "_rels/.rels": strToU8(`<Relationships><Relationship Id="rId1" Type="${kinds}/officeDocument" Target="xl/workbook.xml"/></Relationships>`),
    "xl/workbook.xml": strToU8(`<workbook xmlns:r="${kinds}"><sheets><sheet name="Survey" sheetId="1" r:id="rId1"/></sheets></workbook>`),
    "xl/_rels/workbook.xml.rels": strToU8(`<Relationships><Relationship Id="rId1" Type="${kinds}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`),
    "xl/worksheets/sheet1.xml": strToU8(`<worksheet><sheetData>${sheet}</sheetData></worksheet>`),
  });
}
