import { ipcMain } from 'electron';
import { z } from 'zod';
import { channels } from '../../messages/bridge.js';
import { commandSchema, dropTargetSchema, frameIdsSchema } from '../../messages/bridge-commands.js';
import { questionSchema } from '../../messages/inspect.js';
import { viewRequestSchema } from '../../messages/view.js';
import { runCommand } from '../commands.js';
import { openDropped } from '../open-paths.js';
import { inspect } from '../stack/inspect.js';
import { viewFrames } from '../stack/view.js';
import { attemptAnew } from '../state/journal.js';
import { PAGE_URL } from './page-protocol.js';
import { flushChanges, sendWholeState } from './publish.js';
import { currentWindow } from './window.js';

const dropSchema = z.strictObject({ paths: z.array(z.string().min(1)).min(1), target: dropTargetSchema });
const viewSchema = z
  .strictObject({ ids: frameIdsSchema, request: viewRequestSchema })
  .refine(({ ids, request }) => ids.length === request.matrices.length, { error: 'one matrix per frame' });

/** Answers only our own page, in the top frame of our own window, and only messages of the right shape. */
function handle<Message>(channel: string, schema: z.ZodType<Message>, answer: (message: Message) => unknown) {
  ipcMain.handle(channel, ({ senderFrame }, message: unknown) => {
    if (senderFrame?.url !== PAGE_URL || senderFrame !== currentWindow()?.webContents.mainFrame) {
      throw new Error('Refused a message from an unknown sender.');
    }
    const parsed = schema.safeParse(message);
    if (!parsed.success) throw new Error(`Refused a malformed message. ${z.prettifyError(parsed.error)}`);
    return answer(parsed.data);
  });
}

/** The page has seen a command's effects by the time that its call resolves. */
export function answerPage(): void {
  handle(channels.attach, z.undefined(), sendWholeState);
  handle(channels.command, commandSchema, (command) => runCommand(command).then(flushChanges));
  handle(channels.drop, dropSchema, ({ paths, target }) =>
    attemptAnew(() => openDropped(paths, target)).then(flushChanges),
  );
  handle(channels.view, viewSchema, ({ ids, request }) => viewFrames(ids, request));
  handle(channels.inspect, questionSchema, inspect);
}
