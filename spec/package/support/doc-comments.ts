import { relative } from 'node:path';
import ts from 'typescript';

const isMember = (node) =>
  (ts.isClassElement(node) || ts.isTypeElement(node)) && node.name && ts.isIdentifier(node.name);

const isPrivate = (node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private;

const isErrorName = (member, owner) => member.name.text === 'name' && owner.name.text.endsWith('Error');

/** A type's own members, also those behind `&` and `Readonly`, but not those of inline parameter types. */
function membersOf(node) {
  if (ts.isTypeAliasDeclaration(node)) return membersOf(node.type);
  if (ts.isIntersectionTypeNode(node)) return node.types.flatMap(membersOf);
  if (ts.isTypeReferenceNode(node))
    return node.typeName.text === 'Readonly' ? membersOf(node.typeArguments[0]) : [];
  return [...(node.members ?? [])].filter((member) => isMember(member) && !isPrivate(member));
}

/**
 * Lists what an editor would show no comment for: the exports of these declaration files, and the members
 * of every type under `folder` that they reach. One comment serves all overloads, and overrides too.
 */
export function undocumented(folder, files) {
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const resolve = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const pathOf = (node) => relative(folder, node.getSourceFile().fileName);
  const declarationsOf = (symbol) =>
    (symbol.declarations ?? []).filter((node) => !pathOf(node).startsWith('..'));
  const missing = new Set();
  const reached = new Set();

  function check(node, name) {
    const comment = checker.getSymbolAtLocation(node.name).getDocumentationComment(checker);
    if (comment.length === 0) missing.add(`${pathOf(node)}: ${name}`);
  }

  function reach(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) for (const declaration of declarationsOf(resolve(symbol))) reached.add(declaration);
    ts.forEachChild(node, reach);
  }

  for (const file of files) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file));
    for (const node of checker.getExportsOfModule(module).map(resolve).flatMap(declarationsOf)) {
      check(node, node.name.text);
      reached.add(node);
    }
  }
  // A set's iterator also visits what is added on the way.
  for (const node of reached) {
    for (const member of membersOf(node)) {
      if (!isErrorName(member, node)) check(member, `${node.name.text}.${member.name.text}`);
    }
    reach(node);
  }
  return [...missing].sort();
}
