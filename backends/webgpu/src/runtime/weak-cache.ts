interface Entry<Value> {
  readonly value: Value;
  readonly name: string;
  readonly home: Map<string, Entry<Value>>;
  reference?: WeakRef<Entry<Value>>;
}

/** The entries of one list of objects, and the nodes of the lists that continue it. */
interface Node<Value> {
  readonly entries: Map<string, Entry<Value>>;
  readonly longer: WeakMap<object, Node<Value>>;
}

const newNode = <Value>(): Node<Value> => ({ entries: new Map(), longer: new WeakMap() });

/**
 * A cache whose key is a list of objects and a name. An entry lasts only while all its objects are alive, and does not
 * keep them so, even if its value refers to them. When the cache is full, the least recently used entry is dropped.
 */
export class WeakCache<Value> {
  private readonly capacity: number;
  private root = newNode<Value>();
  private readonly oldestFirst = new Set<WeakRef<Entry<Value>>>();

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  get(objects: readonly object[], name: string, make: () => Value): Value {
    let node = this.root;
    for (const object of objects) {
      const next = node.longer.get(object) ?? newNode<Value>();
      node.longer.set(object, next);
      node = next;
    }
    const entry = node.entries.get(name) ?? { value: make(), name, home: node.entries };
    node.entries.set(name, entry);
    entry.reference ??= new WeakRef(entry);
    this.oldestFirst.delete(entry.reference);
    this.oldestFirst.add(entry.reference);
    if (this.oldestFirst.size > this.capacity) this.dropOldest();
    return entry.value;
  }

  clear(): void {
    this.root = newNode();
    this.oldestFirst.clear();
  }

  private dropOldest(): void {
    const [reference] = this.oldestFirst;
    this.oldestFirst.delete(reference);
    const entry = reference.deref();
    entry?.home.delete(entry.name);
  }
}
