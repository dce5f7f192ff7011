import { FileCode, ShieldAlert } from 'lucide-react';
import { Button } from '../controls/button.js';
import { LogView } from '../log/log-view.js';
import { send, useApp } from '../state/app.js';
import { JobForm } from './job-form.js';
import './user-job.css';

const OUTCOMES = { done: ['Finished', 'good'], stopped: ['Stopped', 'hint'], failed: ['Failed', 'error'] };

const choose = () => send({ type: 'user-job-choose' });

function RightsWarning() {
  return (
    <p className="row hint">
      <ShieldAlert className="warning" />A JavaScript job runs with your rights: it can read, change and send
      your files.
    </p>
  );
}

export function UserJobPage() {
  const job = useApp((app) => app.userJob);
  if (!job) {
    return (
      <div className="page welcome">
        <section className="invitation">
          <FileCode />
          <h1>Run a job of your own</h1>
          <p className="hint">
            A JavaScript module, a WebAssembly function or a WASI command, which you can pause and stop. It
            runs apart from your pictures.
          </p>
          <Button look="primary" onClick={choose}>
            Choose a job
          </Button>
          <RightsWarning />
        </section>
      </div>
    );
  }
  const [label, tone] = job.outcome ? OUTCOMES[job.outcome.status] : [];
  return (
    <div className="page user-job">
      <div className="row">
        <h1 className="grow truncate">{job.name}</h1>
        <Button disabled={job.progress !== null} onClick={choose}>
          Choose another job
        </Button>
      </div>
      {job.kind === 'javascript' && <RightsWarning />}
      <JobForm key={job.name} job={job} />
      {job.outcome && (
        <output className="card job-outcome">
          <span className={`chip ${tone}`}>{label}</span>
          <samp className="grow">{job.outcome.text}</samp>
        </output>
      )}
      <LogView title="Output" entries={job.log} />
    </div>
  );
}
