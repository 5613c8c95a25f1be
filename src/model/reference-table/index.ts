import { Kind } from '../../kubernetes/resource';
import { BUILT_IN } from './built-in';
import { OPERATORS, ROUTING } from './custom';
import { Rows } from './rows';

export { POD_ROWS } from './built-in';
export { GATEWAY, GATEWAY_API, GRPC_ROUTE, HTTP_ROUTE } from './custom';
export { stepsOf } from './rows';
export type { Row, Rows, Use } from './rows';
export { forEachRow } from './walk';

/** Which field of which kind refers to which object, key or port. */
export const REFERENCE_TABLE: Readonly<Partial<Record<Kind, Rows>>> = { ...BUILT_IN, ...ROUTING, ...OPERATORS };
