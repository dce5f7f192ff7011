// What the app needs of the file layer, which it does not import directly.
export { InputError } from '../images/errors.js';
export { makeDirectory, removeLeftovers, writeAtomically } from '../images/write-atomically.js';
