import type { GraphQLSchema } from 'graphql';
import type { OpenGateway } from '../gateway/open-gateway.js';
import type { Settings } from '../gateway/settings.js';

/** What every route is given. */
export interface Services {
  readonly gateway: OpenGateway;
  readonly settings: Settings;
  readonly schema: GraphQLSchema;
  readonly token: string;
}
