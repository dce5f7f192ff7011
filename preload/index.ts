import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { type Bridge, channels, type StateMessage } from '../messages/bridge.js';

/** The listener never sees Electron's event, which would hand the page `ipcRenderer`. */
function subscribe<Message>(channel: string, listener: (message: Message) => void): () => void {
  const forward = (_event: unknown, message: Message) => listener(message);
  ipcRenderer.on(channel, forward);
  return () => void ipcRenderer.off(channel, forward);
}

const bridge: Bridge = {
  platform: process.platform,
  onState(listener) {
    // Changes that are on their way to another listener must not come before the whole state.
    let attached = false;
    const unsubscribe = subscribe<StateMessage>(channels.state, ({ whole, changes }) => {
      attached ||= whole;
      if (attached) listener(changes);
    });
    void ipcRenderer.invoke(channels.attach);
    return unsubscribe;
  },
  onMenu: (listener) => subscribe(channels.menu, listener),
  send: (command) => ipcRenderer.invoke(channels.command, command),
  async drop(files, target) {
    const paths = files.map((file) => webUtils.getPathForFile(file)).filter((path) => path !== '');
    if (paths.length > 0) await ipcRenderer.invoke(channels.drop, { paths, target });
  },
  view: (ids, request) => ipcRenderer.invoke(channels.view, { ids, request }),
  inspect: (question) => ipcRenderer.invoke(channels.inspect, question),
};

contextBridge.exposeInMainWorld('stillstack', bridge);
