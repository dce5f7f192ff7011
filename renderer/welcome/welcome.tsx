import { FileBox, Focus, FolderOpen, Images, Sparkles, SunMedium } from 'lucide-react';
import { Button } from '../controls/button.js';
import { send } from '../state/app.js';
import { RecentStacks } from './recent-stacks.js';
import './welcome.css';

function Prints() {
  return (
    <svg className="prints" viewBox="0 0 160 116" aria-hidden>
      <rect x="26" y="20" width="108" height="76" rx="7" transform="rotate(-11 80 58)" />
      <rect x="26" y="20" width="108" height="76" rx="7" transform="rotate(6 80 58)" />
      <rect x="26" y="20" width="108" height="76" rx="7" />
      <circle cx="106" cy="42" r="7" />
      <path d="M38 84l25-32 19 23 11-11 29 20z" />
    </svg>
  );
}

export function Welcome() {
  return (
    <div className="page welcome">
      <section className="invitation">
        <Prints />
        <h1>Drop photographs or a folder here</h1>
        <p className="hint">
          One scene under changing light, exposure or focus. JPEG, PNG, TIFF, WebP or RAW.
        </p>
        <div className="row">
          <Button look="primary" icon={FolderOpen} onClick={() => send({ type: 'open-folder' })}>
            Open folder
          </Button>
          <Button icon={Images} onClick={() => send({ type: 'open-files' })}>
            Open files
          </Button>
          <Button icon={FileBox} onClick={() => send({ type: 'open-project' })}>
            Open project
          </Button>
        </div>
        <div className="row">
          <Button look="quiet" icon={Sparkles} onClick={() => send({ type: 'open-sample' })}>
            Try the sample
          </Button>
          <Button look="quiet" icon={Focus} onClick={() => send({ type: 'open-sample', kind: 'focus' })}>
            Try a focus stack
          </Button>
          <Button
            look="quiet"
            icon={SunMedium}
            onClick={() => send({ type: 'open-sample', kind: 'bracket' })}
          >
            Try a bracket
          </Button>
        </div>
      </section>
      <RecentStacks />
    </div>
  );
}
