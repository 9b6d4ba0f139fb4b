// Node takes about a millisecond to find, read and link a module, however small, and a gateway has hundreds.
// So modules that are always loaded together are joined into one file.

/** The start, and all that is loaded with it. */
function loadedWith(start, modules) {
  const loaded = new Set([start]);
  for (const source of loaded) {
    for (const imported of modules.get(source).imports) loaded.add(imported);
  }
  return loaded;
}

/**
 * Loading starts at a program, which nothing imports, or at a module that `import()` names. A group is the modules that
 * the same starts load. Thus no start loads more than it would without groups, and groups import each other in no cycle.
 */
export function groupsOf(modules) {
  const imported = new Set([...modules.values()].flatMap(({ imports }) => imports));
  const importedLater = new Set([...modules.values()].flatMap(({ importsLater }) => importsLater));
  const programs = [...modules.keys()].filter((source) => !imported.has(source) && !importedLater.has(source));
  const loadedBy = new Map();
  for (const start of [...programs, ...importedLater]) {
    for (const source of loadedWith(start, modules)) loadedBy.set(source, `${loadedBy.get(source) ?? ''} ${start}`);
  }
  const groups = new Map();
  for (const [source, starts] of loadedBy) {
    // A program stays alone, or importing one of its modules would run it.
    const key = programs.includes(source) ? source : starts;
    groups.set(key, [...(groups.get(key) ?? []), source]);
  }
  // The module that loads the most comes first, and gives the group its name.
  const reach = new Map([...modules.keys()].map((source) => [source, loadedWith(source, modules).size]));
  return [...groups.values()].map((group) => group.sort((a, b) => reach.get(b) - reach.get(a)));
}
