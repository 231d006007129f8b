// The page's place on the screen: whether it is in sight, its height in a frame, and full screen.

/** @param {(visible: boolean) => void} tell Called now, and at each change. */
export function watchVisibility(tell) {
  if (window === top) return tell(true);
  new IntersectionObserver((entries) => tell(entries[entries.length - 1].isIntersecting)).observe(document.documentElement);
}

/** Asks for the height at which nothing scrolls, in the message that Canvas and `<creel-model>` understand. */
export function askForHeight() {
  new ResizeObserver(() => {
    const height = Math.ceil(document.body.getBoundingClientRect().height);
    parent.postMessage(JSON.stringify({ subject: "lti.frameResize", height }), "*");
  }).observe(document.body);
}

/** Where the browser refuses, the page still fills its window. @param {boolean} on */
export function fillScreen(on) {
  const change = on ? document.documentElement.requestFullscreen?.() : document.fullscreenElement && document.exitFullscreen();
  change?.catch(() => {});
}
