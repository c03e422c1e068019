/** `'field'` can be set. `'closed'` must not be: a method, a getter with no setter, or `__proto__`. */
export function kindOfMember(instance: object, name: string): 'field' | 'closed' | 'absent' {
  if (name === '__proto__' || name === 'constructor') return 'closed';
  for (let owner: object | null = instance; owner; owner = Object.getPrototypeOf(owner) as object | null) {
    const member = Object.getOwnPropertyDescriptor(owner, name);
    if (member)
      return member.set || (member.writable && typeof member.value !== 'function') ? 'field' : 'closed';
  }
  return 'absent';
}

/** The fields and setters of an object. */
export function fieldsOf(instance: object): string[] {
  const names = new Set<string>();
  for (let owner: object | null = instance; owner; owner = Object.getPrototypeOf(owner) as object | null) {
    for (const name of Object.getOwnPropertyNames(owner)) names.add(name);
  }
  return [...names].filter((name) => kindOfMember(instance, name) === 'field');
}
