import { X } from 'lucide-react';
import { useState } from 'react';
import type { AppState } from '../../messages/bridge-state.js';
import { Button, IconButton } from '../controls/button.js';
import { countOf } from '../controls/wording.js';
import { needsRelinking } from '../frames/frame-status.js';
import { send, useApp } from '../state/app.js';
import { Banner, MOST_NAMED } from './banner.js';
import { RawOffer } from './raw-offer.js';
import { StrayFrames } from './stray-frames.js';

function Unfinished() {
  const frames = useApp((app) => app.frames);
  const interrupted = useApp((app) => app.interrupted);
  const lost = frames.filter(needsRelinking);
  const waiting = frames.filter((frame) => frame.status === 'waiting').length;
  const names = lost.slice(0, MOST_NAMED).map((frame) => frame.name);
  if (lost.length > MOST_NAMED) names.push(`and ${lost.length - MOST_NAMED} more`);
  return (
    <>
      {lost.length > 0 && (
        <Banner
          tone="warning"
          text={`${countOf(lost.length, 'frame')} missing or changed: ${names.join(', ')}`}
        >
          <Button title="Choose the folder that holds them now" onClick={() => send({ type: 'relink' })}>
            Relink
          </Button>
        </Banner>
      )}
      {interrupted && (
        <Banner tone="warning" text={interrupted.text}>
          <Button onClick={() => send({ type: 'resume-interrupted' })}>Resume</Button>
        </Banner>
      )}
      {waiting > 0 && !interrupted && (
        <Banner tone="warning" text={`${countOf(waiting, 'frame')} not loaded.`}>
          <Button onClick={() => send({ type: 'load-frames' })}>Load the rest</Button>
        </Banner>
      )}
    </>
  );
}

function describeExport({ directory, fileCount, names }: NonNullable<AppState['lastExport']>): string {
  return names
    ? `Saved ${names.join(' and ')} in ${directory}`
    : `Exported ${countOf(fileCount, 'file')} to ${directory}`;
}

/** What the open stack needs from the user, and where its copies went. */
export function Banners() {
  const idle = useApp((app) => app.job === null);
  const exported = useApp((app) => app.lastExport);
  const [dismissed, setDismissed] = useState<typeof exported>(null);
  if (!idle) return null;
  return (
    <>
      <Unfinished />
      <StrayFrames />
      <RawOffer />
      {exported && exported !== dismissed && (
        <Banner tone="good" text={describeExport(exported)}>
          <Button onClick={() => send({ type: 'show-export' })}>Show in folder</Button>
          <IconButton icon={X} label="Dismiss" onClick={() => setDismissed(exported)} />
        </Banner>
      )}
    </>
  );
}
