// A busy worker hears no message, but it can make a synchronous request, and that fails for a revoked blob URL.
import type { Seals } from './contract.js';

let areReadable = true;

const make = () => URL.createObjectURL(new Blob(['.'], { type: 'text/plain' }));

function canRead(url: string): boolean {
  const request = new XMLHttpRequest();
  try {
    request.open('GET', url, false);
    request.send();
  } catch {
    return false;
  }
  return request.status === 200;
}

function isBroken(seal: string): boolean {
  if (!areReadable || canRead(seal)) return false;
  // A page's policy may refuse every such request, and that must not pass for a stop.
  const whole = make();
  areReadable = canRead(whole);
  URL.revokeObjectURL(whole);
  if (!areReadable) {
    console.warn(
      'A busy task cannot hear of a stop, and will be terminated instead. Allow blob: in the connect-src of the content security policy, or isolate the page',
    );
  }
  return areReadable;
}

export const blobSeals: Seals = { make, break: (seal) => URL.revokeObjectURL(seal), isBroken };
