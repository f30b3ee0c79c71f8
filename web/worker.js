// The first message is the engine, and each of the others a question.
onmessage = ({ data: engine }) => {
  const ready = wasm_bindgen({ module_or_path: engine }).then(() => true, () => false);
  onmessage = async ({ data: question }) => postMessage(await ready ? answerTo(question) : { mishap: "unsupported" });
};

/**
 * @param {string} question
 * @returns {{answer: string} | {mishap: Mishap}}
 */
function answerTo(question) {
  try {
    return { answer: wasm_bindgen.answer(question) };
  } catch (error) {
    // Each browser has its own kind of error for this.
    return { mishap: /stack|recursion/i.test(String(error)) ? "stack" : "crash" };
  }
}
