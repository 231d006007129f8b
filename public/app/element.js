// `<creel-model>`: a scenario in a frame that fits its contents.

/** The attributes that are link keys of the same name. */
const KEYS = ["model", "preset", "view", "sliders"];
/** A mail filter's address holds another before any `#`, encoded in one of these ways. */
const WRAPPED = /^<?https?:[^#]*([=/]https?[%-]3A|=aHR0c|\/v3\/__)/i;

/**
 * @param {(scenario: unknown) => Promise<string>} link
 * @param {string} site
 */
export function defineElement(link, site) {
  class CreelModel extends HTMLElement {
    static observedAttributes = [...KEYS, "link", "height"];
    #frame = Object.assign(document.createElement("iframe"), { loading: "lazy", width: "100%" });
    #root = this.attachShadow({ mode: "open" });
    #turn = 0;

    /** @param {MessageEvent} event */
    #resize = ({ source, data }) => {
      if (source !== this.#frame.contentWindow || typeof data !== "string") return;
      const { subject, height } = JSON.parse(data);
      if (subject === "lti.frameResize") this.#frame.height = String(Math.min(height, 4000));
    };

    connectedCallback() {
      addEventListener("message", this.#resize);
      this.#show();
    }

    disconnectedCallback() {
      removeEventListener("message", this.#resize);
    }

    attributeChangedCallback() {
      if (this.isConnected) this.#show();
    }

    /** Only model text and a wrapped link need the engine here. Any other mistake is explained inside the frame. */
    async #show() {
      const turn = ++this.#turn;
      if (document.readyState === "loading") await new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
      const source = this.textContent?.trim();
      try {
        const isTyped = source && !this.hasAttribute("model") && !this.hasAttribute("link");
        const written = this.getAttribute("link") ?? "v=1";
        const start = isTyped ? await link({ source }) : WRAPPED.test(written) ? await link(written) : written;
        if (turn !== this.#turn) return;
        const own = KEYS.filter((key) => this.hasAttribute(key));
        const given = start.replace(/^[^=]*[?#]/, "").split(/[&#]/).filter((pair) => ![...own, "embed"].includes(pair.split("=")[0]));
        const keys = [...given, ...own.map((key) => `${key}=${encodeURIComponent(this.getAttribute(key) ?? "")}`), "embed=1"];
        const frame = Object.assign(this.#frame, { title: this.title || "A Creel model", height: this.getAttribute("height") ?? "420" });
        frame.src = `${site}#${keys.join("&")}`;
        Object.assign(frame.style, { border: "0", display: "block" });
        if (!frame.isConnected) this.#root.replaceChildren(frame);
      } catch (error) {
        const { message, line } = /** @type {Error & {line?: number}} */ (error);
        const textContent = `This model cannot be shown. ${line ? `Line ${line}: ` : ""}${message}`;
        this.#root.replaceChildren(Object.assign(document.createElement("p"), { textContent }));
      }
    }
  }
  if (!customElements.get("creel-model")) customElements.define("creel-model", CreelModel);
}
