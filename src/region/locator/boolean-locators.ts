import { EVERYWHERE, IN, NOWHERE, OUT, SEAM, type CellCap, type Locator, type Side } from './locator.js';

function totalCost(operands: readonly Locator[]): number {
  return operands.reduce((sum, operand) => sum + operand.cost, 0);
}

/** Narrows each operand, and keeps those whose boundary may cross the cell. Null if one narrows to `decisive`. */
function narrowOperands(operands: readonly Locator[], cap: CellCap, decisive: Locator): Locator[] | null {
  const kept: Locator[] = [];
  for (const operand of operands) {
    const narrowed = operand.narrow(cap);
    if (narrowed === decisive) return null;
    if (narrowed !== EVERYWHERE && narrowed !== NOWHERE) kept.push(narrowed);
  }
  return kept;
}

class AnyLocator implements Locator {
  readonly cost: number;

  constructor(private readonly operands: readonly Locator[]) {
    this.cost = totalCost(operands);
  }

  side(x: number, y: number, z: number, toleranceRad: number): Side {
    let best: Side = OUT;
    for (const operand of this.operands) {
      const side = operand.side(x, y, z, toleranceRad);
      if (side === IN) return IN;
      if (side > best) best = side;
    }
    return best;
  }

  narrow(cap: CellCap): Locator {
    const operands = narrowOperands(this.operands, cap, EVERYWHERE);
    return operands ? anyOf(operands) : EVERYWHERE;
  }
}

class AllLocator implements Locator {
  readonly cost: number;

  constructor(private readonly operands: readonly Locator[]) {
    this.cost = totalCost(operands);
  }

  side(x: number, y: number, z: number, toleranceRad: number): Side {
    let worst: Side = IN;
    for (const operand of this.operands) {
      const side = operand.side(x, y, z, toleranceRad);
      if (side === OUT) return OUT;
      if (side !== IN) worst = worst === IN ? side : SEAM;
    }
    return worst;
  }

  narrow(cap: CellCap): Locator {
    const operands = narrowOperands(this.operands, cap, NOWHERE);
    return operands ? allOf(operands) : NOWHERE;
  }
}

export function anyOf(operands: readonly Locator[]): Locator {
  return operands.length > 1 ? new AnyLocator(operands) : (operands[0] ?? NOWHERE);
}

export function allOf(operands: readonly Locator[]): Locator {
  return operands.length > 1 ? new AllLocator(operands) : (operands[0] ?? EVERYWHERE);
}
