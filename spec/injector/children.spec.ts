import { beforeEach, describe, expect, it } from '@jest/globals';
import { Injector } from 'rxlegs';
import { closing, needing } from './support.js';

const Report = needing('Report', 'theme');

let parent, child;
beforeEach(() => {
  parent = new Injector();
  child = parent.createChild();
});

describe('a child injector', () => {
  it("sees its ancestors' mappings, later ones too, and shows them none of its own", () => {
    const grandchild = child.createChild();
    parent.map('theme').toValue('light');
    child.map('font').toValue('serif');
    expect(grandchild.get('theme')).toBe('light');
    expect(parent.satisfies('font')).toBe(false);
  });

  it("hides its parent's mapping until it unmaps its own", () => {
    parent.map('theme').toValue('light');
    child.map('theme').toValue('dark');
    expect([parent.get('theme'), child.get('theme')]).toEqual(['light', 'dark']);
    child.unmap('theme');
    child.unmap('theme');
    expect(child.get('theme')).toBe('light');
  });

  it("does not hide its parent's unnamed mapping with a named one, or the reverse", () => {
    parent.map(String).toValue('parent');
    child.map(String, 'title').toValue('child');
    parent.map(Number, 'size').toValue(1);
    child.map(Number).toValue(2);
    expect([child.get(String), child.get(Number, 'size')]).toEqual(['parent', 1]);
  });

  it("gives its own dependencies to its parent's class mapping", () => {
    parent.map(Report);
    parent.map('theme').toValue('light');
    child.map('theme').toValue('dark');
    expect([child.get(Report).given, parent.get(Report).given]).toEqual([['dark'], ['light']]);
  });

  it("gives nothing to its parent's singleton, at any depth, even when it asks first", () => {
    const Archive = needing('Archive', Report, Injector);
    parent.map(Archive).asSingleton();
    parent.map(Report);
    parent.map('theme').toValue('light');
    child.map('theme').toValue('dark');
    const [report, builder] = child.get(Archive).given;
    expect(report.given).toEqual(['light']);
    expect(builder).toBe(parent);
    expect(child.get(Archive)).toBe(parent.get(Archive));
  });

  it('injects itself as Injector', () => {
    expect(child.get(Injector)).toBe(child);
  });

  it("can wrap its parent's service under the same identifier", () => {
    const Logger = needing('Logger', 'sink');
    parent.map(Logger);
    parent.map('sink').toValue('console');
    child.map('sink').toProvider(() => parent.get(Logger));
    expect(child.get(Logger).given[0].given).toEqual(['console']);
  });

  it("leaves its parent's singletons alone when it is torn down", () => {
    const log = [];
    const [Shared, Own] = [closing(log, 'Shared'), closing(log, 'Own')];
    parent.map(Shared).asSingleton();
    child.map(Own).asSingleton();
    const shared = child.get(Shared);
    child.get(Own);
    child.teardown();
    expect(log).toEqual(['Own']);
    expect(parent.get(Shared)).toBe(shared);
  });
});

describe('a soft mapping', () => {
  it('is used only while no ancestor has a mapping', () => {
    const grandchild = child.createChild();
    grandchild.map('theme').toValue('default').softly();
    expect(grandchild.get('theme')).toBe('default');
    parent.map('theme').toValue('chosen');
    expect(grandchild.get('theme')).toBe('chosen');
    parent.unmap('theme');
    expect(grandchild.get('theme')).toBe('default');
  });

  it("gives way to an ancestor's soft mapping, but not to a local one or a fallback", () => {
    child.map('theme').toValue('child').softly();
    parent.map('theme').toValue('parent').softly();
    expect(child.get('theme')).toBe('parent');
    parent.map('theme').toValue('parent').locally();
    parent.fallback = () => 'fallback';
    expect(child.get('theme')).toBe('child');
  });
});

describe('a local mapping', () => {
  it('is hidden from children, who see past it', () => {
    const grandchild = child.createChild();
    child.map('theme').toValue('private').locally();
    expect([child.get('theme'), grandchild.satisfies('theme')]).toEqual(['private', false]);
    parent.map('theme').toValue('shared');
    expect(grandchild.get('theme')).toBe('shared');
  });

  it('serves a singleton of its injector that a child asks for', () => {
    parent.map('theme').toValue('private').locally();
    parent.map(Report).asSingleton();
    expect(child.get(Report).given).toEqual(['private']);
  });
});
