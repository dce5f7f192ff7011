import stillstack from 'stillstack/vite';
import wasm from 'vite-plugin-wasm';

// These give the page shared memory. Stop works without them too: try `--mode ordinary`.
const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

export default ({ mode }) => ({
  // photon imports its .wasm file as a module. Vite's own loader gives it a number where it expects a global.
  plugins: [stillstack(), wasm()],
  server: { host: '127.0.0.1', headers: mode === 'ordinary' ? {} : ISOLATION },
  optimizeDeps: { exclude: ['@silvia-odwyer/photon'] },
});
