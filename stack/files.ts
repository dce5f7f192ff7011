// What the app needs of the file layer, which it does not import directly.
export { InputError } from '../workers/images/errors.js';
export { formatNamed, IMAGE_EXTENSIONS } from '../workers/images/formats/list.js';
export { makeDirectory, removeLeftovers, writeAtomically } from '../workers/images/write-atomically.js';
