import { currentToken, loadStoppable } from 'stillstack/threads';

export async function makeSpinner(bytes) {
  const { value, attempt } = await loadStoppable(() => WebAssembly.instantiate(bytes));
  return {
    JavaScript(started) {
      for (started(); ;) currentToken().check();
    },
    WebAssembly: (started) => attempt(() => (started(), value.instance.exports.spin())),
    answer() {},
  };
}
