export { addChild, addNonzeros, openFront } from './frontal/assemble';
export { eliminate } from './frontal/eliminate';
export { contract, sortNonzeros, transpose, unite } from './frontal/pattern';
export { addColumnSquares, addDiagonal, addRowSquares, countOutweighing } from './frontal/scale';
export { backward, forward, storeFactors } from './frontal/substitute';
