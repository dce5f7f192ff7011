import { X } from 'lucide-react';
import { Button, IconButton } from '../controls/button.js';
import { send, useApp } from '../state/app.js';
import { Banner } from './banner.js';

/** Leads from the developed images of a camera's pairs to its RAW files. */
export function RawOffer() {
  const isOffered = useApp((app) => app.offersRaw);
  if (!isOffered) return null;
  return (
    <Banner tone="info" text="These shots also have RAW files, which a DNG needs.">
      <Button onClick={() => send({ type: 'open-raw-files' })}>Open the RAW files</Button>
      <IconButton icon={X} label="Dismiss" onClick={() => send({ type: 'decline-raw-files' })} />
    </Banner>
  );
}
