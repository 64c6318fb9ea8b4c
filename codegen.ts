import type { CodegenConfig } from '@graphql-codegen/cli';

/** Typed queries for a client, which sees each scalar as JSON carries it. */
const client = (documents: string): CodegenConfig['generates'][string] => ({
  documents,
  preset: 'client',
  presetConfig: { fragmentMasking: false },
  config: {
    documentMode: 'string',
    enumsAsTypes: true,
    useTypeImports: true,
    disableDescriptions: true,
    scalars: { Long: 'string', Count: 'number', JSON: 'unknown' },
  },
});

const config: CodegenConfig = {
  schema: 'schema/*.graphql',
  importExtension: '.js',
  generates: {
    'examples/generated/': client('examples/*.ts'),
    'web/api/generated/': client('web/api/*.graphql'),
    'resolvers/generated.ts': {
      plugins: ['typescript', 'typescript-resolvers'],
      config: {
        contextType: './context.js#ResolverContext',
        enumsAsTypes: true,
        immutableTypes: true,
        useTypeImports: true,
        disableDescriptions: true,
        mapperTypeSuffix: 'Model',
        scalars: { Long: { input: 'bigint', output: 'bigint' }, Count: 'number', JSON: 'unknown' },
        // What the resolvers of each type are given.
        mappers: {
          Catalog: '../src/catalog/catalog.js#Catalog',
          Collection: '../src/store/regions/collections.js#Collection',
          Column: '../src/table/table.js#Column',
          Convex: './region.js#ConvexResult',
          HalfSpace: '../src/region/region.js#HalfSpace',
          HtmRange: '../src/indexing/htm-cover.js#HtmRange',
          Job: '../src/store/jobs/job-table.js#Job',
          Match: '../src/federation/match/page.js#Match',
          Matches: './match.js#MatchResult',
          Neighbor: '../src/federation/nearest.js#Neighbor',
          NeighborPair: '../src/federation/neighbors/search.js#NeighborPair',
          Neighbors: './neighbors.js#NeighborResult',
          Point: '../src/federation/point.js#Point',
          Points: './points.js#PointResult',
          Position: '../src/sphere/position.js#Position',
          Region: './region.js#RegionResult',
          Regions: './stored-regions.js#RegionsResult',
        },
      },
    },
  },
};

export default config;
