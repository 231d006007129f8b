// A classic script, which loads even where modules cannot: in a sandboxed frame whose host sends no CORS headers.

addEventListener(
  "error",
  ({ target }) => {
    if (!(target instanceof HTMLScriptElement)) return;
    const address = location.href.replace(/([?#&])embed=1&?/, "$1").replace(/&$/, "");
    const link = Object.assign(document.createElement("a"), { href: address, target: "_blank", textContent: "Open the model" });
    const field = Object.assign(document.createElement("input"), { type: "text", readOnly: true, value: address, ariaLabel: "Link" });
    const why =
      self.origin === "null" && location.protocol !== "file:"
        ? "This frame is sandboxed, and Creel's host does not send the CORS header that it then needs. "
        : location.protocol === "file:"
          ? "This page needs a web host. To open Creel from a disk, use creel.html. "
          : "Creel's files could not be loaded. ";
    const tell = () => document.getElementById("starting")?.replaceChildren(why, link, ", or copy its link: ", field);
    if (document.readyState === "loading") addEventListener("DOMContentLoaded", tell);
    else tell();
  },
  true,
);
