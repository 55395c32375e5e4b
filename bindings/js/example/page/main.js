import { Decoder } from "gelasia/read";

/** @typedef {{ tick: number, birds: { id: number, kind: string, x: number, y: number, heading: number }[] }} Frame */

/** @type {Record<string, string>} */
const COLORS = { swift: "#5eead4", starling: "#a78bfa", tern: "#fbbf24" };
const pen = /** @type {CanvasRenderingContext2D} */ (document.querySelector("canvas")?.getContext("2d"));
const totals = { received: 0, json: 0 };

function connect() {
  const socket = new WebSocket(`ws://${location.host}/flock`);
  socket.binaryType = "arraybuffer";
  // Messages build on one another, so each connection needs a new decoder.
  /** @type {Decoder<Frame>} */
  const decoder = new Decoder({ onError: () => socket.close() });
  socket.onmessage = ({ data }) => {
    totals.received += data.byteLength;
    for (const frame of decoder.feed(data)) {
      totals.json += JSON.stringify(frame).length;
      draw(frame);
      report(frame);
    }
  };
  socket.onclose = () => {
    document.body.classList.remove("live");
    say("status", "Reconnecting…");
    setTimeout(connect, 500);
  };
}

/** @param {Frame} frame */
function draw({ birds }) {
  // Fading what is there leaves a trail behind each bird.
  pen.globalCompositeOperation = "destination-out";
  pen.fillStyle = "rgb(0 0 0 / 35%)";
  pen.fillRect(0, 0, pen.canvas.width, pen.canvas.height);
  pen.globalCompositeOperation = "source-over";
  const shape = new Path2D("M10 0L-7 6L-3 0L-7 -6Z");
  for (const { kind, x, y, heading } of birds) {
    pen.translate(x, y);
    pen.rotate((heading * Math.PI) / 180);
    pen.fillStyle = COLORS[kind];
    pen.fill(shape);
    pen.resetTransform();
  }
}

/** @param {Frame} frame */
function report({ birds }) {
  const share = `${((100 * totals.received) / totals.json).toFixed(1)}%`;
  document.body.classList.add("live");
  document.getElementById("bar")?.style.setProperty("width", share);
  say("status", `${birds.length} birds, live from Rust`);
  say("received", size(totals.received));
  say("json", size(totals.json));
  say("share", share);
}

/** @param {number} bytes */
function size(bytes) {
  return bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** @param {string} id @param {string} text */
function say(id, text) {
  const element = document.getElementById(id);
  if (element && element.textContent !== text) element.textContent = text;
}

connect();
