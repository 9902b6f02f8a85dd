import { type Assume, brokenFile, NurbsError, withPrefix } from '../../base/errors.js';
import { MAX_NESTING } from '../../base/limits.js';
import type { Vec3 } from '../../geometry/points.js';
import { type Affine, compose, IDENTITY } from '../affine.js';
import type { Entity } from './entity.js';

/** The entities of a file as one of them is being read, with the way that led to its parts. */
export class IgesFile {
  readonly assume: Assume;
  readonly #entities: ReadonlyMap<number, Entity>;
  readonly #path: Entity[];

  constructor(entities: ReadonlyMap<number, Entity>, top: Entity, assume: Assume) {
    this.#entities = entities;
    this.#path = [top];
    this.assume = assume;
  }

  has(id: number, type: number): boolean {
    return this.#entities.get(id)?.type === type;
  }

  entity(id: number): Entity {
    const entity = this.#entities.get(id);
    if (!entity) throw brokenFile(`it points to directory entry ${id}, which does not exist`);
    return entity;
  }

  /** Reads a part. A refusal says which part it is about. */
  follow<Result>(id: number, read: (part: Entity, file: IgesFile) => Result): Result {
    const part = this.entity(id);
    if (this.#path.includes(part)) throw brokenFile('it is a part of itself');
    if (this.#path.length > MAX_NESTING) throw brokenFile(`its parts are nested more than ${MAX_NESTING} deep`);
    this.#path.push(part);
    try {
      return read(part, this);
    } catch (error) {
      if (error instanceof NurbsError && error.message.startsWith('in its part')) throw error;
      throw withPrefix(`in its part ${id} of type ${part.source}, `, error);
    } finally {
      this.#path.pop();
    }
  }

  /** A point of an entity, in the coordinates of its parent. */
  pointOf(entity: Entity, point: Vec3): Vec3 {
    return placed(this.matrixOf(entity), point);
  }

  /** From the entity's own coordinates to its parent's. A matrix may have a matrix itself. */
  matrixOf({ matrix }: Pick<Entity, 'matrix'>): Affine {
    if (matrix === 0) return IDENTITY;
    return this.follow(matrix, (transform) => {
      if (transform.type !== 124) throw brokenFile('a matrix of type 124 is needed');
      const rows = transform.numbers(1, 12);
      const columns: number[] = [];
      for (let i = 0; i < 4; i++) columns.push(rows[i], rows[4 + i], rows[8 + i], i < 3 ? 0 : 1);
      return compose(this.matrixOf(transform), columns);
    });
  }
}

export function placed(m: Affine, [x, y, z]: Readonly<Vec3>): Vec3 {
  if (m === IDENTITY) return [x, y, z];
  return [0, 1, 2].map((i) => m[i] * x + m[4 + i] * y + m[8 + i] * z + m[12 + i]) as Vec3;
}
