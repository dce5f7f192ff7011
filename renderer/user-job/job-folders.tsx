import { FolderPlus, X } from 'lucide-react';
import type { RunFolder } from '../../messages/run.js';
import { Button, IconButton } from '../controls/button.js';
import { Field } from '../controls/field.js';
import { send } from '../state/app.js';

export function JobFolders({ folders, disabled }: { folders: RunFolder[]; disabled: boolean }) {
  return (
    <Field label="Folders" hint="The job can read and change these and no others. It knows each by its name.">
      {({ id, 'aria-describedby': hint }) => (
        <div className="job-folders">
          {folders.map(({ name, path }) => (
            <div className="row" key={name}>
              <samp>{name}</samp>
              <span className="truncate hint" title={path}>
                {path}
              </span>
              <IconButton
                icon={X}
                label={`Remove ${name}`}
                disabled={disabled}
                onClick={() => send({ type: 'user-job-remove-folder', name })}
              />
            </div>
          ))}
          <Button
            id={id}
            aria-label="Add a folder"
            aria-describedby={hint}
            icon={FolderPlus}
            disabled={disabled}
            onClick={() => send({ type: 'user-job-add-folder' })}
          >
            Add a folder
          </Button>
        </div>
      )}
    </Field>
  );
}
