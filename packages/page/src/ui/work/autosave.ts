// Keeps each tab's work in the browser's own database, so that a reload or a closed tab loses nothing.
import type { Work } from "../../protocol.js";

export interface KeptWork {
  readonly id: string;
  readonly time: number;
  readonly work: Work;
  /** Since it was opened or saved. */
  readonly hasChanges: boolean;
}

const [DATABASE, STORE] = ["tree-admm", "work"];

function openDatabase(): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(DATABASE, 1);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE, { keyPath: "id" });
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

export class Autosave {
  /** New for each visit, so that a duplicated tab does not write over the first one's work. */
  private readonly id = crypto.getRandomValues(new Uint32Array(3)).join("-");
  private database: Promise<IDBDatabase> | undefined;
  private writing = 0;
  private failed = false;

  /** False while a write is under way, and where the browser refuses to store. */
  get isKept(): boolean {
    return this.writing === 0 && !this.failed;
  }

  /** What this tab had before it was reloaded. */
  async ofThisTab(): Promise<KeptWork | undefined> {
    const id: unknown = history.state?.work;
    return typeof id === "string"
      ? this.transact<KeptWork>((store) => store.get(id)).catch(() => undefined)
      : undefined;
  }

  /** The newest first. */
  async all(): Promise<KeptWork[]> {
    const records = await this.transact<KeptWork[]>((store) => store.getAll()).catch(() => []);
    return records.sort((a, b) => b.time - a.time);
  }

  /** `replaced` is the record that the work came from. It goes only if the new one is stored. */
  async keep(work: Work, hasChanges: boolean, replaced?: string): Promise<void> {
    const { id } = this;
    this.writing++;
    try {
      await this.transact((store) => {
        if (replaced !== undefined) store.delete(replaced);
        return store.put({ id, time: Date.now(), work, hasChanges } satisfies KeptWork);
      });
      if (history.state?.work !== id) history.replaceState({ work: id }, "");
      this.failed = false;
    } catch {
      this.failed = true;
    }
    this.writing--;
  }

  async forget(id = this.id): Promise<void> {
    await this.transact((store) => store.delete(id)).catch(() => undefined);
  }

  private async transact<Value>(act: (store: IDBObjectStore) => IDBRequest): Promise<Value> {
    this.database ??= openDatabase();
    const transaction = (await this.database).transaction(STORE, "readwrite");
    const request = act(transaction.objectStore(STORE));
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  }
}
