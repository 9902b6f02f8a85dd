import { NurbsError, type NurbsErrorCode } from 'nurbs-gpu';
import { expect } from 'vitest';

function check(error: unknown, code: NurbsErrorCode, message: string | RegExp) {
  expect(error).toBeInstanceOf(NurbsError);
  expect((error as NurbsError).message).toMatch(message);
  expect((error as NurbsError).code).toBe(code);
}

export function expectRefusal(action: () => unknown, code: NurbsErrorCode, message: string | RegExp) {
  let thrown: unknown;
  try {
    action();
  } catch (error) {
    thrown = error;
  }
  check(thrown, code, message);
}

export async function expectRejection(promise: Promise<unknown>, code: NurbsErrorCode, message: string | RegExp) {
  check(await promise.catch((error) => error), code, message);
}
