import { brokenFile } from '../../base/errors.js';
import { asStage, type Work } from '../../base/pace.js';
import { type Affine, compose, fromColumns, movedSurface, translation } from '../affine.js';
import { assemble, type Block, type Part, type Shape } from '../assembly.js';
import type { ModelAttributes } from '../model.js';
import type { Assembly } from '../parts/part.js';
import type { Units } from '../units.js';
import { FILE, type Warnings } from '../warnings.js';
import { isCurve, readCurve } from './curves.js';
import type { Entity } from './entity.js';
import { partsOfFace, readCurveOnSurface, readFace, readPlane } from './faces.js';
import { IgesFile } from './file.js';
import { INHERITANCE, type StyleOf, styleReader } from './looks.js';
import { readSections } from './sections.js';
import { isSolid } from './solids/lists.js';
import { SolidReader } from './solids/read-solid.js';
import { carriedBy, isGroup, isPerforation, membersOf, sortEntities } from './structure.js';
import { isSurface, readSurface } from './surfaces.js';

/** The null entity, directions, matrices and colours: they show only through the entities that use them. */
const WITHOUT_SHAPE = [0, 123, 124, 314];
const PLAIN: ModelAttributes = { source: '184', layer: '0', color: null, visible: true };

export function* readIges(
  content: Uint8Array | string,
  partial: boolean,
  warnings: Warnings,
): Work<Assembly & { units: Units | null }> {
  const { entities, units } = yield* asStage(readSections(content, partial, warnings), 0, 0.2);
  const root = yield* asStage(new Figures(entities, warnings).read(), 0.2, 0.95);
  return { ...(yield* asStage(assemble(root, INHERITANCE), 0.95, 1)), units };
}

/** A block with the entities that are still to be read into it. */
interface Figure {
  readonly block: Block<ModelAttributes>;
  readonly members: Set<number>;
  readonly definition?: Entity;
  /** Whether it holds its definition as a member, matrix and all, and not what that is made of. */
  readonly isHolder: boolean;
}

/** The model, with the subfigures, groups and solids that it places. */
class Figures {
  readonly #entities: ReadonlyMap<number, Entity>;
  readonly #warnings: Warnings;
  readonly #styleOf: StyleOf;
  /** Grows while it is run through, as instances name further figures. */
  readonly #figures = new Map<number, Figure>();
  #total = 0;

  constructor(entities: ReadonlyMap<number, Entity>, warnings: Warnings) {
    this.#entities = entities;
    this.#warnings = warnings;
    this.#styleOf = styleReader(entities, warnings);
  }

  *read(): Work<Block<ModelAttributes>> {
    const [entities, warnings] = [this.#entities, this.#warnings];
    const { roots, orphans } = yield* sortEntities(entities);
    const root = this.#blockOf(undefined, 'the model', () => roots.map(({ id }) => id));
    let done = 0;
    for (const figure of this.#figures.values()) {
      for (const id of figure.members) {
        const entity = entities.get(id);
        if (!entity) warnings.skipped(figure.definition ?? FILE, `its member at directory entry ${id} does not exist`);
        if (!entity || WITHOUT_SHAPE.includes(entity.type)) continue;
        if (entity === figure.definition && isSolid(entity) && !figure.isHolder) {
          const style = this.#styleOf(entity);
          const solid = yield* new SolidReader(entities, this.#styleOf, warnings).read(entity, style);
          if (solid) figure.block.parts.push({ style, ...solid });
        } else if (entity.type === 143 || entity.type === 144) {
          yield* warnings.attemptInSteps(entity, (assume) =>
            this.#addFace(entity, new IgesFile(entities, entity, assume), figure),
          );
        } else warnings.attempt(entity, (assume) => this.#add(entity, new IgesFile(entities, entity, assume), figure));
        yield Math.min(1, done++ / this.#total);
      }
    }
    for (const entity of orphans.filter(({ type }) => !WITHOUT_SHAPE.includes(type))) {
      const { type } = entity;
      const hasShape =
        isCurve(entity) || isSurface(entity) || (type >= 141 && type <= 144) || (type > 500 && type <= 514);
      warnings.skipped(entity, hasShape ? 'it is only a part of an entity that is not read' : whyUnread(entity));
    }
    if (entities.size === 0) warnings.assumed(FILE, 'it holds no entities');
    return root;
  }

  *#addFace(entity: Entity, file: IgesFile, { block }: Figure): Work {
    const shape = yield* readFace(entity, file);
    // The surface under a face may carry its colour.
    block.parts.push({ shape, style: this.#styleOf(entity, file.entity(partsOfFace(entity)[0])) });
  }

  #add(entity: Entity, file: IgesFile, { block, members, definition }: Figure): void {
    const place = (inner: Block<ModelAttributes>, matrix: Affine, style = this.#styleOf(entity)): void => {
      block.parts.push({ style, block: inner, count: 1, matrixAt: () => matrix });
    };
    if (entity.type === 408) block.parts.push(this.#instanceOf(entity, file));
    else if (isSolid(entity))
      place(
        this.#blockOf(entity, entity.label, () => [entity.id]),
        file.matrixOf(entity),
      );
    else if (entity.type === 430) place(this.#holderOf(file.entity(entity.number(1))), file.matrixOf(entity));
    else if (entity.type === 184) {
      const items = entity.numbers(2, entity.count(1));
      const parts = items.map((id, i): Part<ModelAttributes> => {
        const matrix = file.matrixOf({ matrix: entity.number(2 + items.length + i, 0) });
        return { style: PLAIN, block: this.#holderOf(file.entity(id)), count: 1, matrixAt: () => matrix };
      });
      place({ name: entity.label, parts }, file.matrixOf(entity));
    } else if (!isGroup(entity)) {
      block.parts.push({ shape: shapeOf(entity, file), style: this.#styleOf(entity, baseOf(entity, file)) });
    } else {
      const carried = new Set(carriedBy(entity, this.#entities));
      const others = membersOf(entity).filter((id) => !carried.has(id));
      if (entity.matrix !== 0 && others.length > 0) file.assume('its matrix does not move its independent members');
      if (carried.size > 0)
        place(
          this.#blockOf(entity, entity.label, () => carried),
          file.matrixOf(entity),
        );
      if (definition) for (const member of others) members.add(member);
    }
  }

  #instanceOf(instance: Entity, file: IgesFile): Part<ModelAttributes> {
    return file.follow(instance.number(1), (definition) => {
      if (definition.type !== 308) throw brokenFile('a subfigure of type 308 is needed');
      const scale = instance.number(5, 1) || 1;
      const scaled = compose(fromColumns([scale, 0, 0], [0, scale, 0], [0, 0, scale]), file.matrixOf(definition));
      // The offset is in the parent's coordinates, so it comes after the instance's own matrix.
      const offset = translation([instance.number(2, 0), instance.number(3, 0), instance.number(4, 0)]);
      const matrix = compose(offset, compose(file.matrixOf(instance), scaled));
      const block = this.#blockOf(definition, definition.text(2), () => membersOf(definition));
      return { style: this.#styleOf(instance), block, count: 1, matrixAt: () => matrix };
    });
  }

  /** A block of one entity, as it would stand in the model. */
  #holderOf(entity: Entity): Block<ModelAttributes> {
    return this.#blockOf(entity, entity.label, () => [entity.id], -entity.id);
  }

  #blockOf(
    definition: Entity | undefined,
    name: string,
    members: () => Iterable<number>,
    key = definition?.id ?? 0,
  ): Block<ModelAttributes> {
    let figure = this.#figures.get(key);
    if (!figure) {
      figure = { block: { name, parts: [] }, members: new Set(members()), definition, isHolder: key < 0 };
      this.#total += figure.members.size;
      this.#figures.set(key, figure);
    }
    return figure.block;
  }
}

function shapeOf(entity: Entity, file: IgesFile): Shape {
  const { type } = entity;
  if (isCurve(entity)) return readCurve(entity, file).curve;
  if (isSurface(entity)) return readSurface(entity, file).surface;
  if (type === 108) return readPlane(entity, file);
  if (type === 141 || type === 142) return readCurveOnSurface(entity, file);
  if (!isPerforation(entity)) throw brokenFile(whyUnread(entity));
  const [parent, ...holes] = membersOf(entity);
  if (file.entity(parent).type !== 108) throw brokenFile('only planes are read with holes of this form');
  return movedSurface(
    file.follow(parent, (plane) => readPlane(plane, file, holes)),
    file.matrixOf(entity),
  );
}

/** The plane under holes, which may carry their colour. */
function baseOf(entity: Entity, file: IgesFile): Entity {
  return isPerforation(entity) ? file.entity(membersOf(entity)[0]) : entity;
}

function whyUnread({ type }: Entity): string {
  if (type >= 150 && type <= 182) return 'primitives and their Boolean trees are not read: export the model as a B-rep';
  if (type >= 502 && type <= 508) return 'it belongs to no face';
  if (type === 404 || type === 410) return 'drawings and views are not read, so all geometry is shown as it is stored';
  if ([412, 414, 420].includes(type)) return 'the copies that it makes are not read';
  if (type === 416) return 'other files are not read';
  if (type >= 202 && type <= 230) return 'text and annotations are not read';
  if (type === 308) return 'this subfigure is never placed';
  return type === 116 ? 'points are not read' : type === 406 ? 'properties are not read' : 'this type is not read';
}
