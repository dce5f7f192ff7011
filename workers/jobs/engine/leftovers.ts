// Whoever kills an engine clears up after it, and reaches the workers only through jobs.
export { removeLeftovers } from '../../images/write-atomically.js';
