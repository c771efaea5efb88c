export { Chain, privateKeyOf, type SavedState } from './chain';
export { Contract, type ContractFiles, type RowOptions, type SecondaryKey, type TableQuery } from './contract';
export { Profile, type FunctionCost, type ModuleCoverage } from './profile';
export { Receipt, TransactionError, type ActionRun, type RowChange, type RowVersion } from './receipt';
export type { Call, Key, Row, Signer } from './values';
export type { StartOptions } from './process';
