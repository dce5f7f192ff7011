import { Crop, Image, Scan, SquareSlash, X } from 'lucide-react';
import { Button, IconButton } from '../controls/button.js';
import { send, useApp } from '../state/app.js';
import { referenceFrame } from '../state/stack.js';
import { useView } from '../state/view.js';
import { currentPlacement, visibleArea } from '../viewer/camera.js';
import { AreaFields } from './area-fields.js';
import { setArea, toggleTool, type AreaSlot } from './edit-areas.js';

function takeView(slot: AreaSlot): void {
  const placement = currentPlacement();
  if (placement) setArea(slot, visibleArea(placement, placement.picture));
}

function AreaButtons({ slot }: { slot: AreaSlot }) {
  const tool = slot === 'working-area' ? slot : 'ignore';
  const drawing = useView((view) => view.tool === tool);
  return (
    <>
      <Button
        icon={tool === 'ignore' ? SquareSlash : Crop}
        aria-pressed={drawing}
        onClick={() => toggleTool(tool)}
      >
        Draw
      </Button>
      <Button icon={Scan} title="Take what the viewer shows now" onClick={() => takeView(slot)}>
        Use view
      </Button>
    </>
  );
}

function Mask() {
  const name = useApp((app) => app.maskName);
  if (name === null) return null;
  return (
    <div className="row">
      <Image />
      <span className="grow truncate" title={name}>
        {name}
      </span>
      <IconButton icon={X} label="Remove the mask" onClick={() => send({ type: 'clear-mask' })} />
    </div>
  );
}

export function AreaSettings() {
  const { crop, ignore } = useApp((app) => app.settings);
  const picture = useApp((app) => referenceFrame(app)?.info);
  if (!picture) return null;
  return (
    <>
      <section className="group" aria-label="Working area">
        <h2>Working area</h2>
        <p className="hint">Only what lies inside guides the alignment.</p>
        <div className="row">
          <AreaButtons slot="working-area" />
          <span className="grow" />
          {crop && (
            <IconButton icon={X} label="Clear the working area" onClick={() => setArea('working-area')} />
          )}
        </div>
        <AreaFields
          label="Sides of the working area"
          area={crop}
          picture={picture}
          onChange={(area) => setArea('working-area', area)}
        />
      </section>
      <section className="group" aria-label="Areas to ignore">
        <h2>Areas to ignore</h2>
        <p className="hint">Whatever moves on its own: a sphere, a ruler.</p>
        <div className="row">
          <AreaButtons slot={ignore.length} />
          <Button
            title="Choose an image whose dark or transparent pixels are ignored"
            onClick={() => send({ type: 'choose-mask' })}
          >
            Mask…
          </Button>
        </div>
        <Mask />
        {ignore.map((area, index) => (
          <div key={index} className="ignored-area">
            <span className="hint numeric">{index + 1}</span>
            <AreaFields
              label={`Ignored area ${index + 1}`}
              area={area}
              picture={picture}
              onChange={(typed) => setArea(index, typed)}
            />
            <IconButton icon={X} label={`Remove ignored area ${index + 1}`} onClick={() => setArea(index)} />
          </div>
        ))}
      </section>
    </>
  );
}
