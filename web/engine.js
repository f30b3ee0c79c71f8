// The engine, in a worker. It holds nothing that cannot be made again, so it may be ended at will.

const engineBytes = (async () => {
  const packed = atob(part("engine").textContent), bytes = new Uint8Array(packed.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = packed.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
})();
const workerAddress = URL.createObjectURL(new Blob([part("worker").textContent], { type: "text/javascript" }));

/** @type {Worker | undefined} */
let worker;
/** @type {((reply: Answer | Mishap) => void) | undefined} */
let resolveReply;

/**
 * One question at a time. After a mishap, the next starts another engine.
 * @param {Question} question
 * @returns {Promise<Answer | Mishap>}
 */
async function ask(question) {
  try {
    worker ??= startEngine(await engineBytes);
  } catch {
    return "unsupported";
  }
  worker.postMessage(JSON.stringify(question));
  return new Promise(resolve => { resolveReply = resolve; });
}

/** @param {ArrayBuffer} bytes */
function startEngine(bytes) {
  const started = new Worker(workerAddress);
  started.onmessage = ({ data }) => data.mishap ? endEngine(data.mishap) : resolveReply?.(JSON.parse(data.answer));
  started.onerror = () => endEngine("unsupported");
  started.postMessage(bytes);
  return started;
}

/** @param {Mishap} why */
function endEngine(why) {
  worker?.terminate();
  worker = undefined;
  resolveReply?.(why);
}
