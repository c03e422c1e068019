// Taken now, so that a test's fake timers do not stop a run.
const { setImmediate, setTimeout, MessageChannel } = globalThis as Partial<{
  setImmediate: (work: () => void) => void;
  MessageChannel: typeof globalThis.MessageChannel;
}> &
  Pick<typeof globalThis, 'setTimeout'>;

const waiting: (() => void)[] = [];
let channel: MessageChannel | undefined;

/** Calls `work` once every promise that can settle by itself has. A browser slows its timers, but no message. */
export function nextTurn(work: () => void): void {
  if (setImmediate) return void setImmediate(work);
  if (!MessageChannel) return void setTimeout(work);
  if (!channel) (channel = new MessageChannel()).port1.onmessage = () => waiting.shift()?.();
  waiting.push(work);
  channel.port2.postMessage(undefined);
}
