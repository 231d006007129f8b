import { strToU8, zipSync } from "fflate";

const KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

function sheet(cells) {
  const cell = (value, column, row) => {
    const at = `r="${"ABC"[column]}${row + 1}"`;
    return typeof value === "number" ? `<c ${at}><v>${value}</v></c>` : `<c ${at} t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const rows = cells.map((row, k) => `<row r="${k + 1}">${row.map((value, column) => cell(value, column, k)).join("")}</row>`).join("");
  return strToU8(`<worksheet><sheetData>${rows}</sheetData></worksheet>`);
}

/** The smallest .xlsx file that holds a sheet for each list of rows. They are called Sheet1, Sheet2 and so on. */
export function workbook(...sheets) {
  const each = (write) => sheets.map((_, k) => write(k + 1)).join("");
  const names = each((id) => `<sheet name="Sheet${id}" sheetId="${id}" r:id="rId${id}"/>`);
  const links = each((id) => `<Relationship Id="rId${id}" Type="${KINDS}/worksheet" Target="worksheets/sheet${id}.xml"/>`);
  return zipSync({
    "_rels/.rels": strToU8(`<Relationships><Relationship Id="rId1" Type="${KINDS}/officeDocument" Target="xl/workbook.xml"/></Relationships>`),
    "xl/workbook.xml": strToU8(`<workbook xmlns:r="${KINDS}"><sheets>${names}</sheets></workbook>`),
    "xl/_rels/workbook.xml.rels": strToU8(`<Relationships>${links}</Relationships>`),
    ...Object.fromEntries(sheets.map((cells, k) => [`xl/worksheets/sheet${k + 1}.xml`, sheet(cells)])),
  });
}
