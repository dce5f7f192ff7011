import { Play } from 'lucide-react';
import { useState } from 'react';
import type { UserJobState } from '../../messages/bridge-state.js';
import { COMMAND_EXPORT } from '../../messages/run.js';
import { Checkbox } from '../controls/checkbox.js';
import { Field } from '../controls/field.js';
import { JobControls } from '../jobs/job-controls.js';
import { send } from '../state/app.js';
import { JobFolders } from './job-folders.js';

/** Splits at spaces, except inside double quotes. */
function splitArguments(text: string): string[] {
  return [...text.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
}

export function JobForm({ job }: { job: UserJobState }) {
  const [chosen, setChosen] = useState(COMMAND_EXPORT);
  const [text, setText] = useState('');
  const [saveMemory, setSaveMemory] = useState(false);
  const wasm = job.kind === 'webassembly';
  const call = job.functions.includes(chosen) ? chosen : job.functions[0];
  const args = splitArguments(text);
  const takesNumbers = wasm && !(job.folders && call === COMMAND_EXPORT);
  const notNumber = takesNumbers ? args.find((word) => Number.isNaN(Number(word))) : undefined;
  const start = () => send({ type: 'user-job-start', args, ...(wasm && { call, saveMemory }) });
  return (
    <div className="card job-form">
      {wasm && (takesNumbers || job.functions.length > 1) && (
        <Field label="Function" hint="One of those that the module exports.">
          {(control) => (
            <select {...control} value={call} onChange={(event) => setChosen(event.target.value)}>
              {job.functions.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          )}
        </Field>
      )}
      <Field
        label="Arguments"
        hint={
          takesNumbers
            ? 'Numbers, with spaces between them.'
            : 'Separated by spaces. Put double quotes around one that holds a space.'
        }
        problem={notNumber && `“${notNumber}” is not a number.`}
      >
        {(control) => (
          <input
            {...control}
            spellCheck={false}
            value={text}
            onChange={(event) => setText(event.target.value)}
          />
        )}
      </Field>
      {job.folders && <JobFolders folders={job.folders} disabled={job.progress !== null} />}
      {wasm && (
        <Checkbox
          label="Save its memory when it ends or is stopped"
          checked={saveMemory}
          onChange={setSaveMemory}
        />
      )}
      <JobControls
        progress={job.progress}
        onAction={(action) => send({ type: 'user-job-control', action })}
        start={{
          icon: Play,
          children: 'Run',
          look: 'primary',
          disabled: notNumber !== undefined || (wasm && !call),
          onClick: start,
        }}
      />
    </div>
  );
}
