// The page's place on the screen: whether it is in sight, its height in a frame, and full screen. Also pixels for a canvas.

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

/**
 * Lays one colour over part of a canvas. Pixels that are put there would replace what lies under them, so they go on
 * a canvas of their own first.
 * @param {CanvasRenderingContext2D} context
 * @param {Uint8Array} opacities Row by row.
 * @param {number} width
 * @param {Uint8Array} rgb
 * @param {Float64Array} place
 */
export function shade(context, opacities, width, rgb, place) {
  const image = new ImageData(width, opacities.length / width);
  const pixels = new Uint32Array(image.data.buffer);
  const colour = rgb[0] | (rgb[1] << 8) | (rgb[2] << 16);
  for (let k = 0; k < pixels.length; k++) pixels[k] = colour | (opacities[k] << 24);
  const sheet = Object.assign(document.createElement("canvas"), { width, height: image.height });
  sheet.getContext("2d")?.putImageData(image, 0, 0);
  context.drawImage(sheet, place[0], place[1], place[2], place[3]);
}
