// Glue frees an object's memory when the object is collected. For one made in an attempt that was rolled back,
// that would free whatever has its address by then. So finalizers wait until their attempt has succeeded.

type Registry = FinalizationRegistry<unknown>;

interface Waiting {
  registry: Registry;
  args: Parameters<Registry['register']>;
}

/** The list of each open attempt, the newest last. */
const holders: Set<Waiting>[] = [];
/** Glue that frees an object by hand withdraws its finalizer by a token. */
let byToken = new Map<WeakKey, Waiting[]>();
let originals: Pick<Registry, 'register' | 'unregister'>;

function register(this: Registry, ...args: Waiting['args']): void {
  const waiting = { registry: this, args };
  holders.at(-1)!.add(waiting);
  const token = args[2];
  if (token) byToken.set(token, [...(byToken.get(token) ?? []), waiting]);
}

function unregister(this: Registry, token: WeakKey): boolean {
  let found = originals.unregister.call(this, token);
  const others = [];
  for (const waiting of byToken.get(token) ?? []) {
    if (waiting.registry !== this) others.push(waiting);
    else found = holders.some((holder) => holder.delete(waiting)) || found;
  }
  if (others.length > 0) byToken.set(token, others);
  else byToken.delete(token);
  return found;
}

/** Holds back new finalizers. Gives the function that registers them after all, or forgets them. */
export function holdFinalizers(): (keep: boolean) => void {
  const { prototype } = FinalizationRegistry;
  if (holders.length === 0) {
    originals = { register: prototype.register, unregister: prototype.unregister };
    Object.assign(prototype, { register, unregister });
  }
  const held = new Set<Waiting>();
  holders.push(held);
  return (keep) => {
    holders.splice(holders.indexOf(held), 1);
    if (holders.length === 0) {
      Object.assign(prototype, originals);
      byToken = new Map();
    }
    if (keep) for (const { registry, args } of held) registry.register(...args);
  };
}
