/** The value at `at` of each Lagrange polynomial on `nodes`. */
export function lagrange(nodes: readonly number[], at: number): number[] {
  return nodes.map((node) =>
    nodes.reduce((product, other) => (other === node ? product : (product * (at - other)) / (node - other)), 1),
  );
}

/** The weights that give the slope at `nodes[at]` of the polynomial through values at the nodes. */
export function slopeWeights(nodes: readonly number[], at: number): number[] {
  const products = nodes.map((node, j) => nodes.reduce((all, other, k) => (k === j ? all : all * (node - other)), 1));
  const weights = nodes.map((node, j) => (j === at ? 0 : products[at] / (products[j] * (nodes[at] - node))));
  return weights.with(at, -weights.reduce((a, b) => a + b));
}
