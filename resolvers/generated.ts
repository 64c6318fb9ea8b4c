import type { GraphQLResolveInfo, GraphQLScalarType, GraphQLScalarTypeConfig } from 'graphql';
import type { Catalog as CatalogModel } from '../src/catalog/catalog.js';
import type { Collection as CollectionModel } from '../src/store/regions/collections.js';
import type { Column as ColumnModel } from '../src/table/table.js';
import type { ConvexResult as ConvexResultModel, RegionResult as RegionResultModel } from './region.js';
import type { HalfSpace as HalfSpaceModel } from '../src/region/region.js';
import type { HtmRange as HtmRangeModel } from '../src/indexing/htm-cover.js';
import type { Job as JobModel } from '../src/store/jobs/job-table.js';
import type { Match as MatchModel } from '../src/federation/match/page.js';
import type { MatchResult as MatchResultModel } from './match.js';
import type { Neighbor as NeighborModel } from '../src/federation/nearest.js';
import type { NeighborPair as NeighborPairModel } from '../src/federation/neighbors/search.js';
import type { NeighborResult as NeighborResultModel } from './neighbors.js';
import type { Point as PointModel } from '../src/federation/point.js';
import type { PointResult as PointResultModel } from './points.js';
import type { Position as PositionModel } from '../src/sphere/position.js';
import type { RegionsResult as RegionsResultModel } from './stored-regions.js';
import type { ResolverContext } from './context.js';
export type Maybe<T> = T | null;
export type InputMaybe<T> = Maybe<T>;
export type Omit<T, K extends keyof T> = Pick<T, Exclude<keyof T, K>>;
export type RequireFields<T, K extends keyof T> = Omit<T, K> & { [P in K]-?: NonNullable<T[P]> };
/** All built-in and custom scalars, mapped to their actual values */
export type Scalars = {
  ID: { input: string; output: string; }
  String: { input: string; output: string; }
  Boolean: { input: boolean; output: boolean; }
  Int: { input: number; output: number; }
  Float: { input: number; output: number; }
  Count: { input: number; output: number; }
  JSON: { input: unknown; output: unknown; }
  Long: { input: bigint; output: bigint; }
};

export type BufferInput = {
  readonly arcsec: Scalars['Float']['input'];
  readonly region: RegionInput;
};

export type Catalog = {
  readonly __typename?: 'Catalog';
  readonly cellCounts: ReadonlyArray<CellCount>;
  readonly columns: ReadonlyArray<Column>;
  readonly coverage: Scalars['String']['output'];
  readonly hasErrors: Scalars['Boolean']['output'];
  readonly hasProperMotions: Scalars['Boolean']['output'];
  readonly name: Scalars['String']['output'];
  readonly rowCount?: Maybe<Scalars['Count']['output']>;
  readonly unindexedRows?: Maybe<Scalars['Count']['output']>;
};


export type CatalogCellCountsArgs = {
  order: Scalars['Int']['input'];
  overlapping?: InputMaybe<RegionInput>;
};


export type CatalogCoverageArgs = {
  order?: Scalars['Int']['input'];
};

export type CellCount = {
  readonly __typename?: 'CellCount';
  readonly cell: Scalars['Long']['output'];
  readonly count: Scalars['Count']['output'];
};

export type CircleInput = {
  readonly dec: Scalars['Float']['input'];
  readonly ra: Scalars['Float']['input'];
  readonly radiusArcsec: Scalars['Float']['input'];
};

export type Collection = {
  readonly __typename?: 'Collection';
  readonly name: Scalars['String']['output'];
  readonly regionCount: Scalars['Count']['output'];
};

export type Column = {
  readonly __typename?: 'Column';
  readonly description?: Maybe<Scalars['String']['output']>;
  readonly isArray: Scalars['Boolean']['output'];
  readonly name: Scalars['String']['output'];
  readonly type: ColumnType;
  readonly ucd?: Maybe<Scalars['String']['output']>;
  readonly unit?: Maybe<Scalars['String']['output']>;
};

export type ColumnType =
  | 'BOOLEAN'
  | 'DOUBLE'
  | 'FLOAT'
  | 'LONG'
  | 'TEXT';

export type Convex = {
  readonly __typename?: 'Convex';
  readonly halfSpaces: ReadonlyArray<HalfSpace>;
};

export type Coordinates = {
  readonly __typename?: 'Coordinates';
  readonly lat: Scalars['Float']['output'];
  readonly lon: Scalars['Float']['output'];
};

export type Criterion =
  { readonly maxChiSquare: Scalars['Float']['input']; readonly minLog10Bayes?: never; readonly radiusArcsec?: never; }
  |  { readonly maxChiSquare?: never; readonly minLog10Bayes: Scalars['Float']['input']; readonly radiusArcsec?: never; }
  |  { readonly maxChiSquare?: never; readonly minLog10Bayes?: never; readonly radiusArcsec: Scalars['Float']['input']; };

export type CrossMatchInput = {
  readonly by: Criterion;
  readonly epoch?: InputMaybe<Scalars['Float']['input']>;
  readonly find?: Find;
  readonly members: ReadonlyArray<MemberInput>;
  readonly within?: InputMaybe<RegionInput>;
};

export type EllipseInput = {
  readonly dec: Scalars['Float']['input'];
  readonly positionAngle?: Scalars['Float']['input'];
  readonly ra: Scalars['Float']['input'];
  readonly semiMajorArcsec: Scalars['Float']['input'];
  readonly semiMinorArcsec: Scalars['Float']['input'];
};

export type Filter = {
  readonly and?: InputMaybe<ReadonlyArray<Filter>>;
  readonly column?: InputMaybe<Scalars['String']['input']>;
  readonly eq?: InputMaybe<Scalars['JSON']['input']>;
  readonly gt?: InputMaybe<Scalars['JSON']['input']>;
  readonly gte?: InputMaybe<Scalars['JSON']['input']>;
  readonly in?: InputMaybe<ReadonlyArray<Scalars['JSON']['input']>>;
  readonly isNull?: InputMaybe<Scalars['Boolean']['input']>;
  readonly lt?: InputMaybe<Scalars['JSON']['input']>;
  readonly lte?: InputMaybe<Scalars['JSON']['input']>;
  readonly ne?: InputMaybe<Scalars['JSON']['input']>;
  readonly not?: InputMaybe<Filter>;
  readonly or?: InputMaybe<ReadonlyArray<Filter>>;
};

export type Find =
  | 'ALL'
  | 'BEST'
  | 'ONE_TO_ONE';

export type Frame =
  | 'ECLIPTIC'
  | 'GALACTIC'
  | 'ICRS';

export type HalfSpace = {
  readonly __typename?: 'HalfSpace';
  readonly d: Scalars['Float']['output'];
  readonly radiusArcsec: Scalars['Float']['output'];
  readonly x: Scalars['Float']['output'];
  readonly y: Scalars['Float']['output'];
  readonly z: Scalars['Float']['output'];
};

export type HtmRange = {
  readonly __typename?: 'HtmRange';
  readonly end: Scalars['Long']['output'];
  readonly start: Scalars['Long']['output'];
};

export type InFrameInput = {
  readonly frame: Frame;
  readonly region: RegionInput;
};

export type Job = {
  readonly __typename?: 'Job';
  readonly createdAt: Scalars['String']['output'];
  readonly downloadPath?: Maybe<Scalars['String']['output']>;
  readonly endedAt?: Maybe<Scalars['String']['output']>;
  readonly error?: Maybe<JobError>;
  readonly expiresAt: Scalars['String']['output'];
  readonly id: Scalars['ID']['output'];
  readonly progress: Scalars['Float']['output'];
  readonly rowCount: Scalars['Count']['output'];
  readonly rowsWithoutErrors?: Maybe<Scalars['Count']['output']>;
  readonly startedAt?: Maybe<Scalars['String']['output']>;
  readonly state: JobState;
};

export type JobError = {
  readonly __typename?: 'JobError';
  readonly code: Scalars['String']['output'];
  readonly message: Scalars['String']['output'];
};

export type JobState =
  | 'CANCELLED'
  | 'DONE'
  | 'FAILED'
  | 'QUEUED'
  | 'RUNNING';

export type JoinMethod =
  | 'PROBE'
  | 'SWEEP';

export type Match = {
  readonly __typename?: 'Match';
  readonly chiSquare?: Maybe<Scalars['Float']['output']>;
  readonly log10Bayes?: Maybe<Scalars['Float']['output']>;
  readonly members: ReadonlyArray<Maybe<Point>>;
  readonly position: Position;
  readonly separationsArcsec: ReadonlyArray<Maybe<Scalars['Float']['output']>>;
};

export type Matches = {
  readonly __typename?: 'Matches';
  readonly nodes: ReadonlyArray<Match>;
  readonly pageInfo: PageInfo;
  readonly plan: Plan;
  readonly rowsWithoutErrors: Scalars['Count']['output'];
  readonly totalCount: Scalars['Count']['output'];
};

export type MemberInput = {
  readonly catalog?: InputMaybe<Scalars['String']['input']>;
  readonly role?: Role;
  readonly rows?: InputMaybe<ReadonlyArray<RowInput>>;
  readonly sigmaArcsec?: InputMaybe<Scalars['Float']['input']>;
  readonly where?: InputMaybe<Filter>;
};

export type Mutation = {
  readonly __typename?: 'Mutation';
  readonly cancelJob: Job;
  readonly deleteJob: Scalars['Boolean']['output'];
  readonly dropCollection: Scalars['Count']['output'];
  readonly dropRegions: Scalars['Count']['output'];
  readonly keepJob: Catalog;
  readonly saveRegions: Scalars['Count']['output'];
  readonly startCrossMatch: Job;
  readonly startPoints: Job;
};


export type MutationCancelJobArgs = {
  id: Scalars['ID']['input'];
};


export type MutationDeleteJobArgs = {
  id: Scalars['ID']['input'];
};


export type MutationDropCollectionArgs = {
  collection: Scalars['String']['input'];
};


export type MutationDropRegionsArgs = {
  collection: Scalars['String']['input'];
  names: ReadonlyArray<Scalars['String']['input']>;
};


export type MutationKeepJobArgs = {
  id: Scalars['ID']['input'];
  name: Scalars['String']['input'];
  replace?: Scalars['Boolean']['input'];
};


export type MutationSaveRegionsArgs = {
  collection: Scalars['String']['input'];
  regions: ReadonlyArray<NamedRegionInput>;
};


export type MutationStartCrossMatchArgs = {
  columns?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  input: CrossMatchInput;
};


export type MutationStartPointsArgs = {
  catalog: Scalars['String']['input'];
  columns?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  where?: InputMaybe<Filter>;
  within?: InputMaybe<RegionInput>;
};

export type NamedRegionInput = {
  readonly attributes?: InputMaybe<Scalars['JSON']['input']>;
  readonly name: Scalars['String']['input'];
  readonly region: RegionInput;
};

export type Neighbor = {
  readonly __typename?: 'Neighbor';
  readonly point: Point;
  readonly separationArcsec: Scalars['Float']['output'];
};

export type NeighborPair = {
  readonly __typename?: 'NeighborPair';
  readonly neighbor: Point;
  readonly point: Point;
  readonly separationArcsec: Scalars['Float']['output'];
};

export type Neighbors = {
  readonly __typename?: 'Neighbors';
  readonly isMaterialized: Scalars['Boolean']['output'];
  readonly nodes: ReadonlyArray<NeighborPair>;
  readonly pageInfo: PageInfo;
  readonly plan: Plan;
  readonly totalCount: Scalars['Count']['output'];
};

export type PageInfo = {
  readonly __typename?: 'PageInfo';
  readonly endCursor?: Maybe<Scalars['String']['output']>;
  readonly hasNextPage: Scalars['Boolean']['output'];
};

export type Plan = {
  readonly __typename?: 'Plan';
  readonly cacheHits: Scalars['Count']['output'];
  readonly cacheMisses: Scalars['Count']['output'];
  readonly index: SpatialIndex;
  readonly milliseconds: Scalars['Float']['output'];
  readonly ranges: Scalars['Count']['output'];
  readonly rowsExamined: Scalars['Count']['output'];
  readonly rowsReturned: Scalars['Count']['output'];
  readonly statements: Scalars['Count']['output'];
  readonly steps: ReadonlyArray<PlanStep>;
};

export type PlanStep = {
  readonly __typename?: 'PlanStep';
  readonly catalog: Scalars['String']['output'];
  readonly estimatedRows: Scalars['Count']['output'];
  readonly member: Scalars['Int']['output'];
  readonly methods: ReadonlyArray<JoinMethod>;
  readonly rowsExamined: Scalars['Count']['output'];
};

export type Point = {
  readonly __typename?: 'Point';
  readonly dec: Scalars['Float']['output'];
  readonly float?: Maybe<Scalars['Float']['output']>;
  readonly id: Scalars['ID']['output'];
  readonly long?: Maybe<Scalars['Long']['output']>;
  readonly neighbors: ReadonlyArray<Neighbor>;
  readonly position: Position;
  readonly ra: Scalars['Float']['output'];
  readonly regions: ReadonlyArray<Region>;
  readonly string?: Maybe<Scalars['String']['output']>;
  readonly values: Scalars['JSON']['output'];
};


export type PointFloatArgs = {
  column: Scalars['String']['input'];
};


export type PointLongArgs = {
  column: Scalars['String']['input'];
};


export type PointNeighborsArgs = {
  radiusArcsec: Scalars['Float']['input'];
};


export type PointRegionsArgs = {
  collection: Scalars['String']['input'];
};


export type PointStringArgs = {
  column: Scalars['String']['input'];
};


export type PointValuesArgs = {
  columns?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
};

export type Points = {
  readonly __typename?: 'Points';
  readonly nodes: ReadonlyArray<Point>;
  readonly pageInfo: PageInfo;
  readonly plan: Plan;
  readonly totalCount: Scalars['Count']['output'];
};

export type Position = {
  readonly __typename?: 'Position';
  readonly dec: Scalars['Float']['output'];
  readonly healpix: Scalars['Long']['output'];
  readonly htmId: Scalars['Long']['output'];
  readonly in: Coordinates;
  readonly ra: Scalars['Float']['output'];
};


export type PositionHealpixArgs = {
  order: Scalars['Int']['input'];
};


export type PositionHtmIdArgs = {
  level?: Scalars['Int']['input'];
};


export type PositionInArgs = {
  frame: Frame;
};

export type PositionInput = {
  readonly dec: Scalars['Float']['input'];
  readonly ra: Scalars['Float']['input'];
};

export type Query = {
  readonly __typename?: 'Query';
  readonly catalog?: Maybe<Catalog>;
  readonly catalogs: ReadonlyArray<Catalog>;
  readonly collections: ReadonlyArray<Collection>;
  readonly crossMatch: Matches;
  readonly job?: Maybe<Job>;
  readonly nearest: ReadonlyArray<Neighbor>;
  readonly neighbors: Neighbors;
  readonly point?: Maybe<Point>;
  readonly points: Points;
  readonly position: Position;
  readonly region: Region;
  readonly regions: Regions;
  readonly trixel: Trixel;
};


export type QueryCatalogArgs = {
  name: Scalars['String']['input'];
};


export type QueryCrossMatchArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: Scalars['Int']['input'];
  input: CrossMatchInput;
};


export type QueryJobArgs = {
  id: Scalars['ID']['input'];
};


export type QueryNearestArgs = {
  catalog: Scalars['String']['input'];
  first?: Scalars['Int']['input'];
  maxArcsec?: InputMaybe<Scalars['Float']['input']>;
  to: PositionInput;
  where?: InputMaybe<Filter>;
};


export type QueryNeighborsArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  catalog: Scalars['String']['input'];
  first?: Scalars['Int']['input'];
  radiusArcsec: Scalars['Float']['input'];
  within?: InputMaybe<RegionInput>;
};


export type QueryPointArgs = {
  catalog: Scalars['String']['input'];
  id: Scalars['ID']['input'];
};


export type QueryPointsArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  catalog: Scalars['String']['input'];
  first?: Scalars['Int']['input'];
  index?: SpatialIndex;
  where?: InputMaybe<Filter>;
  within?: InputMaybe<RegionInput>;
};


export type QueryPositionArgs = {
  frame?: Frame;
  lat: Scalars['Float']['input'];
  lon: Scalars['Float']['input'];
};


export type QueryRegionArgs = {
  of: RegionInput;
};


export type QueryRegionsArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  collection: Scalars['String']['input'];
  containing?: InputMaybe<PositionInput>;
  covering?: InputMaybe<RegionInput>;
  first?: Scalars['Int']['input'];
  inside?: InputMaybe<RegionInput>;
  overlapping?: InputMaybe<RegionInput>;
};


export type QueryTrixelArgs = {
  id: Scalars['Long']['input'];
};

export type RangeInput = {
  readonly decMax?: Scalars['Float']['input'];
  readonly decMin?: Scalars['Float']['input'];
  readonly raMax?: Scalars['Float']['input'];
  readonly raMin?: Scalars['Float']['input'];
};

export type Region = {
  readonly __typename?: 'Region';
  readonly areaSqDeg: Scalars['Float']['output'];
  readonly attributes?: Maybe<Scalars['JSON']['output']>;
  readonly contains: Scalars['Boolean']['output'];
  readonly convexes: ReadonlyArray<Convex>;
  readonly covers: Scalars['Boolean']['output'];
  readonly htmCover: ReadonlyArray<HtmRange>;
  readonly isEmpty: Scalars['Boolean']['output'];
  readonly moc: Scalars['String']['output'];
  readonly name?: Maybe<Scalars['String']['output']>;
  readonly outline: ReadonlyArray<ReadonlyArray<Position>>;
  readonly overlaps: Scalars['Boolean']['output'];
  readonly text: Scalars['String']['output'];
};


export type RegionContainsArgs = {
  point: PositionInput;
};


export type RegionCoversArgs = {
  other: RegionInput;
};


export type RegionHtmCoverArgs = {
  maxRanges?: Scalars['Int']['input'];
};


export type RegionMocArgs = {
  order: Scalars['Int']['input'];
};


export type RegionOverlapsArgs = {
  other: RegionInput;
};

export type RegionInput =
  { readonly buffer: BufferInput; readonly circle?: never; readonly complement?: never; readonly ellipse?: never; readonly inFrame?: never; readonly intersection?: never; readonly moc?: never; readonly polygon?: never; readonly range?: never; readonly stcs?: never; readonly stored?: never; readonly text?: never; readonly union?: never; }
  |  { readonly buffer?: never; readonly circle: CircleInput; readonly complement?: never; readonly ellipse?: never; readonly inFrame?: never; readonly intersection?: never; readonly moc?: never; readonly polygon?: never; readonly range?: never; readonly stcs?: never; readonly stored?: never; readonly text?: never; readonly union?: never; }
  |  { readonly buffer?: never; readonly circle?: never; readonly complement: RegionInput; readonly ellipse?: never; readonly inFrame?: never; readonly intersection?: never; readonly moc?: never; readonly polygon?: never; readonly range?: never; readonly stcs?: never; readonly stored?: never; readonly text?: never; readonly union?: never; }
  |  { readonly buffer?: never; readonly circle?: never; readonly complement?: never; readonly ellipse: EllipseInput; readonly inFrame?: never; readonly intersection?: never; readonly moc?: never; readonly polygon?: never; readonly range?: never; readonly stcs?: never; readonly stored?: never; readonly text?: never; readonly union?: never; }
  |  { readonly buffer?: never; readonly circle?: never; readonly complement?: never; readonly ellipse?: never; readonly inFrame: InFrameInput; readonly intersection?: never; readonly moc?: never; readonly polygon?: never; readonly range?: never; readonly stcs?: never; readonly stored?: never; readonly text?: never; readonly union?: never; }
  |  { readonly buffer?: never; readonly circle?: never; readonly complement?: never; readonly ellipse?: never; readonly inFrame?: never; readonly intersection: ReadonlyArray<RegionInput>; readonly moc?: never; readonly polygon?: never; readonly range?: never; readonly stcs?: never; readonly stored?: never; readonly text?: never; readonly union?: never; }
  |  { readonly buffer?: never; readonly circle?: never; readonly complement?: never; readonly ellipse?: never; readonly inFrame?: never; readonly intersection?: never; readonly moc: Scalars['String']['input']; readonly polygon?: never; readonly range?: never; readonly stcs?: never; readonly stored?: never; readonly text?: never; readonly union?: never; }
  |  { readonly buffer?: never; readonly circle?: never; readonly complement?: never; readonly ellipse?: never; readonly inFrame?: never; readonly intersection?: never; readonly moc?: never; readonly polygon: ReadonlyArray<PositionInput>; readonly range?: never; readonly stcs?: never; readonly stored?: never; readonly text?: never; readonly union?: never; }
  |  { readonly buffer?: never; readonly circle?: never; readonly complement?: never; readonly ellipse?: never; readonly inFrame?: never; readonly intersection?: never; readonly moc?: never; readonly polygon?: never; readonly range: RangeInput; readonly stcs?: never; readonly stored?: never; readonly text?: never; readonly union?: never; }
  |  { readonly buffer?: never; readonly circle?: never; readonly complement?: never; readonly ellipse?: never; readonly inFrame?: never; readonly intersection?: never; readonly moc?: never; readonly polygon?: never; readonly range?: never; readonly stcs: Scalars['String']['input']; readonly stored?: never; readonly text?: never; readonly union?: never; }
  |  { readonly buffer?: never; readonly circle?: never; readonly complement?: never; readonly ellipse?: never; readonly inFrame?: never; readonly intersection?: never; readonly moc?: never; readonly polygon?: never; readonly range?: never; readonly stcs?: never; readonly stored: StoredRegionInput; readonly text?: never; readonly union?: never; }
  |  { readonly buffer?: never; readonly circle?: never; readonly complement?: never; readonly ellipse?: never; readonly inFrame?: never; readonly intersection?: never; readonly moc?: never; readonly polygon?: never; readonly range?: never; readonly stcs?: never; readonly stored?: never; readonly text: Scalars['String']['input']; readonly union?: never; }
  |  { readonly buffer?: never; readonly circle?: never; readonly complement?: never; readonly ellipse?: never; readonly inFrame?: never; readonly intersection?: never; readonly moc?: never; readonly polygon?: never; readonly range?: never; readonly stcs?: never; readonly stored?: never; readonly text?: never; readonly union: ReadonlyArray<RegionInput>; };

export type Regions = {
  readonly __typename?: 'Regions';
  readonly nodes: ReadonlyArray<Region>;
  readonly pageInfo: PageInfo;
  readonly plan: Plan;
  readonly totalCount: Scalars['Count']['output'];
};

export type Role =
  | 'MAY'
  | 'MUST'
  | 'NOT';

export type RowInput = {
  readonly dec: Scalars['Float']['input'];
  readonly id: Scalars['ID']['input'];
  readonly ra: Scalars['Float']['input'];
  readonly sigmaArcsec?: InputMaybe<Scalars['Float']['input']>;
};

export type SpatialIndex =
  | 'AUTO'
  | 'HTM'
  | 'ZONES';

export type StoredRegionInput = {
  readonly collection: Scalars['String']['input'];
  readonly name: Scalars['String']['input'];
};

export type Trixel = {
  readonly __typename?: 'Trixel';
  readonly centre: Position;
  readonly corners: ReadonlyArray<Position>;
  readonly level: Scalars['Int']['output'];
};



export type ResolverTypeWrapper<T> = Promise<T> | T;


export type ResolverWithResolve<TResult, TParent, TContext, TArgs> = {
  resolve: ResolverFn<TResult, TParent, TContext, TArgs>;
};
export type Resolver<TResult, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> = ResolverFn<TResult, TParent, TContext, TArgs> | ResolverWithResolve<TResult, TParent, TContext, TArgs>;

export type ResolverFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => Promise<TResult> | TResult;

export type SubscriptionSubscribeFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => AsyncIterable<TResult> | Promise<AsyncIterable<TResult>>;

export type SubscriptionResolveFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => TResult | Promise<TResult>;

export interface SubscriptionSubscriberObject<TResult, TKey extends string, TParent, TContext, TArgs> {
  subscribe: SubscriptionSubscribeFn<{ [key in TKey]: TResult }, TParent, TContext, TArgs>;
  resolve?: SubscriptionResolveFn<TResult, { [key in TKey]: TResult }, TContext, TArgs>;
}

export interface SubscriptionResolverObject<TResult, TParent, TContext, TArgs> {
  subscribe: SubscriptionSubscribeFn<any, TParent, TContext, TArgs>;
  resolve: SubscriptionResolveFn<TResult, any, TContext, TArgs>;
}

export type SubscriptionObject<TResult, TKey extends string, TParent, TContext, TArgs> =
  | SubscriptionSubscriberObject<TResult, TKey, TParent, TContext, TArgs>
  | SubscriptionResolverObject<TResult, TParent, TContext, TArgs>;

export type SubscriptionResolver<TResult, TKey extends string, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> =
  | ((...args: any[]) => SubscriptionObject<TResult, TKey, TParent, TContext, TArgs>)
  | SubscriptionObject<TResult, TKey, TParent, TContext, TArgs>;

export type TypeResolveFn<TTypes, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>> = (
  parent: TParent,
  context: TContext,
  info: GraphQLResolveInfo
) => Maybe<TTypes> | Promise<Maybe<TTypes>>;

export type IsTypeOfResolverFn<T = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>> = (obj: T, context: TContext, info: GraphQLResolveInfo) => boolean | Promise<boolean>;

export type NextResolverFn<T> = () => Promise<T>;

export type DirectiveResolverFn<TResult = Record<PropertyKey, never>, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> = (
  next: NextResolverFn<TResult>,
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => TResult | Promise<TResult>;





/** Mapping between all available schema types and the resolvers types */
export type ResolversTypes = {
  Boolean: ResolverTypeWrapper<Scalars['Boolean']['output']>;
  BufferInput: BufferInput;
  Catalog: ResolverTypeWrapper<CatalogModel>;
  CellCount: ResolverTypeWrapper<CellCount>;
  CircleInput: CircleInput;
  Collection: ResolverTypeWrapper<CollectionModel>;
  Column: ResolverTypeWrapper<ColumnModel>;
  ColumnType: ColumnType;
  Convex: ResolverTypeWrapper<ConvexResultModel>;
  Coordinates: ResolverTypeWrapper<Coordinates>;
  Count: ResolverTypeWrapper<Scalars['Count']['output']>;
  Criterion: Criterion;
  CrossMatchInput: CrossMatchInput;
  EllipseInput: EllipseInput;
  Filter: Filter;
  Find: Find;
  Float: ResolverTypeWrapper<Scalars['Float']['output']>;
  Frame: Frame;
  HalfSpace: ResolverTypeWrapper<HalfSpaceModel>;
  HtmRange: ResolverTypeWrapper<HtmRangeModel>;
  ID: ResolverTypeWrapper<Scalars['ID']['output']>;
  InFrameInput: InFrameInput;
  Int: ResolverTypeWrapper<Scalars['Int']['output']>;
  JSON: ResolverTypeWrapper<Scalars['JSON']['output']>;
  Job: ResolverTypeWrapper<JobModel>;
  JobError: ResolverTypeWrapper<JobError>;
  JobState: JobState;
  JoinMethod: JoinMethod;
  Long: ResolverTypeWrapper<Scalars['Long']['output']>;
  Match: ResolverTypeWrapper<MatchModel>;
  Matches: ResolverTypeWrapper<MatchResultModel>;
  MemberInput: MemberInput;
  Mutation: ResolverTypeWrapper<Record<PropertyKey, never>>;
  NamedRegionInput: NamedRegionInput;
  Neighbor: ResolverTypeWrapper<NeighborModel>;
  NeighborPair: ResolverTypeWrapper<NeighborPairModel>;
  Neighbors: ResolverTypeWrapper<NeighborResultModel>;
  PageInfo: ResolverTypeWrapper<PageInfo>;
  Plan: ResolverTypeWrapper<Plan>;
  PlanStep: ResolverTypeWrapper<PlanStep>;
  Point: ResolverTypeWrapper<PointModel>;
  Points: ResolverTypeWrapper<PointResultModel>;
  Position: ResolverTypeWrapper<PositionModel>;
  PositionInput: PositionInput;
  Query: ResolverTypeWrapper<Record<PropertyKey, never>>;
  RangeInput: RangeInput;
  Region: ResolverTypeWrapper<RegionResultModel>;
  RegionInput: RegionInput;
  Regions: ResolverTypeWrapper<RegionsResultModel>;
  Role: Role;
  RowInput: RowInput;
  SpatialIndex: SpatialIndex;
  StoredRegionInput: StoredRegionInput;
  String: ResolverTypeWrapper<Scalars['String']['output']>;
  Trixel: ResolverTypeWrapper<Omit<Trixel, 'centre' | 'corners'> & { centre: ResolversTypes['Position'], corners: ReadonlyArray<ResolversTypes['Position']> }>;
};

/** Mapping between all available schema types and the resolvers parents */
export type ResolversParentTypes = {
  Boolean: Scalars['Boolean']['output'];
  BufferInput: BufferInput;
  Catalog: CatalogModel;
  CellCount: CellCount;
  CircleInput: CircleInput;
  Collection: CollectionModel;
  Column: ColumnModel;
  Convex: ConvexResultModel;
  Coordinates: Coordinates;
  Count: Scalars['Count']['output'];
  Criterion: Criterion;
  CrossMatchInput: CrossMatchInput;
  EllipseInput: EllipseInput;
  Filter: Filter;
  Float: Scalars['Float']['output'];
  HalfSpace: HalfSpaceModel;
  HtmRange: HtmRangeModel;
  ID: Scalars['ID']['output'];
  InFrameInput: InFrameInput;
  Int: Scalars['Int']['output'];
  JSON: Scalars['JSON']['output'];
  Job: JobModel;
  JobError: JobError;
  Long: Scalars['Long']['output'];
  Match: MatchModel;
  Matches: MatchResultModel;
  MemberInput: MemberInput;
  Mutation: Record<PropertyKey, never>;
  NamedRegionInput: NamedRegionInput;
  Neighbor: NeighborModel;
  NeighborPair: NeighborPairModel;
  Neighbors: NeighborResultModel;
  PageInfo: PageInfo;
  Plan: Plan;
  PlanStep: PlanStep;
  Point: PointModel;
  Points: PointResultModel;
  Position: PositionModel;
  PositionInput: PositionInput;
  Query: Record<PropertyKey, never>;
  RangeInput: RangeInput;
  Region: RegionResultModel;
  RegionInput: RegionInput;
  Regions: RegionsResultModel;
  RowInput: RowInput;
  StoredRegionInput: StoredRegionInput;
  String: Scalars['String']['output'];
  Trixel: Omit<Trixel, 'centre' | 'corners'> & { centre: ResolversParentTypes['Position'], corners: ReadonlyArray<ResolversParentTypes['Position']> };
};

export type CatalogResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Catalog'] = ResolversParentTypes['Catalog']> = {
  cellCounts?: Resolver<ReadonlyArray<ResolversTypes['CellCount']>, ParentType, ContextType, RequireFields<CatalogCellCountsArgs, 'order'>>;
  columns?: Resolver<ReadonlyArray<ResolversTypes['Column']>, ParentType, ContextType>;
  coverage?: Resolver<ResolversTypes['String'], ParentType, ContextType, RequireFields<CatalogCoverageArgs, 'order'>>;
  hasErrors?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  hasProperMotions?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  rowCount?: Resolver<Maybe<ResolversTypes['Count']>, ParentType, ContextType>;
  unindexedRows?: Resolver<Maybe<ResolversTypes['Count']>, ParentType, ContextType>;
};

export type CellCountResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['CellCount'] = ResolversParentTypes['CellCount']> = {
  cell?: Resolver<ResolversTypes['Long'], ParentType, ContextType>;
  count?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
};

export type CollectionResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Collection'] = ResolversParentTypes['Collection']> = {
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  regionCount?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
};

export type ColumnResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Column'] = ResolversParentTypes['Column']> = {
  description?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  isArray?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  type?: Resolver<ResolversTypes['ColumnType'], ParentType, ContextType>;
  ucd?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  unit?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ConvexResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Convex'] = ResolversParentTypes['Convex']> = {
  halfSpaces?: Resolver<ReadonlyArray<ResolversTypes['HalfSpace']>, ParentType, ContextType>;
};

export type CoordinatesResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Coordinates'] = ResolversParentTypes['Coordinates']> = {
  lat?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  lon?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
};

export interface CountScalarConfig extends GraphQLScalarTypeConfig<ResolversTypes['Count'], any> {
  name: 'Count';
}

export type HalfSpaceResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['HalfSpace'] = ResolversParentTypes['HalfSpace']> = {
  d?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  radiusArcsec?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  x?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  y?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  z?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
};

export type HtmRangeResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['HtmRange'] = ResolversParentTypes['HtmRange']> = {
  end?: Resolver<ResolversTypes['Long'], ParentType, ContextType>;
  start?: Resolver<ResolversTypes['Long'], ParentType, ContextType>;
};

export interface JsonScalarConfig extends GraphQLScalarTypeConfig<ResolversTypes['JSON'], any> {
  name: 'JSON';
}

export type JobResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Job'] = ResolversParentTypes['Job']> = {
  createdAt?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  downloadPath?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  endedAt?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  error?: Resolver<Maybe<ResolversTypes['JobError']>, ParentType, ContextType>;
  expiresAt?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  progress?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  rowCount?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
  rowsWithoutErrors?: Resolver<Maybe<ResolversTypes['Count']>, ParentType, ContextType>;
  startedAt?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  state?: Resolver<ResolversTypes['JobState'], ParentType, ContextType>;
};

export type JobErrorResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['JobError'] = ResolversParentTypes['JobError']> = {
  code?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  message?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export interface LongScalarConfig extends GraphQLScalarTypeConfig<ResolversTypes['Long'], any> {
  name: 'Long';
}

export type MatchResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Match'] = ResolversParentTypes['Match']> = {
  chiSquare?: Resolver<Maybe<ResolversTypes['Float']>, ParentType, ContextType>;
  log10Bayes?: Resolver<Maybe<ResolversTypes['Float']>, ParentType, ContextType>;
  members?: Resolver<ReadonlyArray<Maybe<ResolversTypes['Point']>>, ParentType, ContextType>;
  position?: Resolver<ResolversTypes['Position'], ParentType, ContextType>;
  separationsArcsec?: Resolver<ReadonlyArray<Maybe<ResolversTypes['Float']>>, ParentType, ContextType>;
};

export type MatchesResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Matches'] = ResolversParentTypes['Matches']> = {
  nodes?: Resolver<ReadonlyArray<ResolversTypes['Match']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  plan?: Resolver<ResolversTypes['Plan'], ParentType, ContextType>;
  rowsWithoutErrors?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
};

export type MutationResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Mutation'] = ResolversParentTypes['Mutation']> = {
  cancelJob?: Resolver<ResolversTypes['Job'], ParentType, ContextType, RequireFields<MutationCancelJobArgs, 'id'>>;
  deleteJob?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType, RequireFields<MutationDeleteJobArgs, 'id'>>;
  dropCollection?: Resolver<ResolversTypes['Count'], ParentType, ContextType, RequireFields<MutationDropCollectionArgs, 'collection'>>;
  dropRegions?: Resolver<ResolversTypes['Count'], ParentType, ContextType, RequireFields<MutationDropRegionsArgs, 'collection' | 'names'>>;
  keepJob?: Resolver<ResolversTypes['Catalog'], ParentType, ContextType, RequireFields<MutationKeepJobArgs, 'id' | 'name' | 'replace'>>;
  saveRegions?: Resolver<ResolversTypes['Count'], ParentType, ContextType, RequireFields<MutationSaveRegionsArgs, 'collection' | 'regions'>>;
  startCrossMatch?: Resolver<ResolversTypes['Job'], ParentType, ContextType, RequireFields<MutationStartCrossMatchArgs, 'input'>>;
  startPoints?: Resolver<ResolversTypes['Job'], ParentType, ContextType, RequireFields<MutationStartPointsArgs, 'catalog'>>;
};

export type NeighborResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Neighbor'] = ResolversParentTypes['Neighbor']> = {
  point?: Resolver<ResolversTypes['Point'], ParentType, ContextType>;
  separationArcsec?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
};

export type NeighborPairResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['NeighborPair'] = ResolversParentTypes['NeighborPair']> = {
  neighbor?: Resolver<ResolversTypes['Point'], ParentType, ContextType>;
  point?: Resolver<ResolversTypes['Point'], ParentType, ContextType>;
  separationArcsec?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
};

export type NeighborsResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Neighbors'] = ResolversParentTypes['Neighbors']> = {
  isMaterialized?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  nodes?: Resolver<ReadonlyArray<ResolversTypes['NeighborPair']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  plan?: Resolver<ResolversTypes['Plan'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
};

export type PageInfoResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['PageInfo'] = ResolversParentTypes['PageInfo']> = {
  endCursor?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  hasNextPage?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
};

export type PlanResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Plan'] = ResolversParentTypes['Plan']> = {
  cacheHits?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
  cacheMisses?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
  index?: Resolver<ResolversTypes['SpatialIndex'], ParentType, ContextType>;
  milliseconds?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  ranges?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
  rowsExamined?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
  rowsReturned?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
  statements?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
  steps?: Resolver<ReadonlyArray<ResolversTypes['PlanStep']>, ParentType, ContextType>;
};

export type PlanStepResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['PlanStep'] = ResolversParentTypes['PlanStep']> = {
  catalog?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  estimatedRows?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
  member?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  methods?: Resolver<ReadonlyArray<ResolversTypes['JoinMethod']>, ParentType, ContextType>;
  rowsExamined?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
};

export type PointResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Point'] = ResolversParentTypes['Point']> = {
  dec?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  float?: Resolver<Maybe<ResolversTypes['Float']>, ParentType, ContextType, RequireFields<PointFloatArgs, 'column'>>;
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  long?: Resolver<Maybe<ResolversTypes['Long']>, ParentType, ContextType, RequireFields<PointLongArgs, 'column'>>;
  neighbors?: Resolver<ReadonlyArray<ResolversTypes['Neighbor']>, ParentType, ContextType, RequireFields<PointNeighborsArgs, 'radiusArcsec'>>;
  position?: Resolver<ResolversTypes['Position'], ParentType, ContextType>;
  ra?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  regions?: Resolver<ReadonlyArray<ResolversTypes['Region']>, ParentType, ContextType, RequireFields<PointRegionsArgs, 'collection'>>;
  string?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType, RequireFields<PointStringArgs, 'column'>>;
  values?: Resolver<ResolversTypes['JSON'], ParentType, ContextType, Partial<PointValuesArgs>>;
};

export type PointsResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Points'] = ResolversParentTypes['Points']> = {
  nodes?: Resolver<ReadonlyArray<ResolversTypes['Point']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  plan?: Resolver<ResolversTypes['Plan'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
};

export type PositionResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Position'] = ResolversParentTypes['Position']> = {
  dec?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  healpix?: Resolver<ResolversTypes['Long'], ParentType, ContextType, RequireFields<PositionHealpixArgs, 'order'>>;
  htmId?: Resolver<ResolversTypes['Long'], ParentType, ContextType, RequireFields<PositionHtmIdArgs, 'level'>>;
  in?: Resolver<ResolversTypes['Coordinates'], ParentType, ContextType, RequireFields<PositionInArgs, 'frame'>>;
  ra?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
};

export type QueryResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Query'] = ResolversParentTypes['Query']> = {
  catalog?: Resolver<Maybe<ResolversTypes['Catalog']>, ParentType, ContextType, RequireFields<QueryCatalogArgs, 'name'>>;
  catalogs?: Resolver<ReadonlyArray<ResolversTypes['Catalog']>, ParentType, ContextType>;
  collections?: Resolver<ReadonlyArray<ResolversTypes['Collection']>, ParentType, ContextType>;
  crossMatch?: Resolver<ResolversTypes['Matches'], ParentType, ContextType, RequireFields<QueryCrossMatchArgs, 'first' | 'input'>>;
  job?: Resolver<Maybe<ResolversTypes['Job']>, ParentType, ContextType, RequireFields<QueryJobArgs, 'id'>>;
  nearest?: Resolver<ReadonlyArray<ResolversTypes['Neighbor']>, ParentType, ContextType, RequireFields<QueryNearestArgs, 'catalog' | 'first' | 'to'>>;
  neighbors?: Resolver<ResolversTypes['Neighbors'], ParentType, ContextType, RequireFields<QueryNeighborsArgs, 'catalog' | 'first' | 'radiusArcsec'>>;
  point?: Resolver<Maybe<ResolversTypes['Point']>, ParentType, ContextType, RequireFields<QueryPointArgs, 'catalog' | 'id'>>;
  points?: Resolver<ResolversTypes['Points'], ParentType, ContextType, RequireFields<QueryPointsArgs, 'catalog' | 'first' | 'index'>>;
  position?: Resolver<ResolversTypes['Position'], ParentType, ContextType, RequireFields<QueryPositionArgs, 'frame' | 'lat' | 'lon'>>;
  region?: Resolver<ResolversTypes['Region'], ParentType, ContextType, RequireFields<QueryRegionArgs, 'of'>>;
  regions?: Resolver<ResolversTypes['Regions'], ParentType, ContextType, RequireFields<QueryRegionsArgs, 'collection' | 'first'>>;
  trixel?: Resolver<ResolversTypes['Trixel'], ParentType, ContextType, RequireFields<QueryTrixelArgs, 'id'>>;
};

export type RegionResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Region'] = ResolversParentTypes['Region']> = {
  areaSqDeg?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  attributes?: Resolver<Maybe<ResolversTypes['JSON']>, ParentType, ContextType>;
  contains?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType, RequireFields<RegionContainsArgs, 'point'>>;
  convexes?: Resolver<ReadonlyArray<ResolversTypes['Convex']>, ParentType, ContextType>;
  covers?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType, RequireFields<RegionCoversArgs, 'other'>>;
  htmCover?: Resolver<ReadonlyArray<ResolversTypes['HtmRange']>, ParentType, ContextType, RequireFields<RegionHtmCoverArgs, 'maxRanges'>>;
  isEmpty?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  moc?: Resolver<ResolversTypes['String'], ParentType, ContextType, RequireFields<RegionMocArgs, 'order'>>;
  name?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  outline?: Resolver<ReadonlyArray<ReadonlyArray<ResolversTypes['Position']>>, ParentType, ContextType>;
  overlaps?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType, RequireFields<RegionOverlapsArgs, 'other'>>;
  text?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export type RegionsResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Regions'] = ResolversParentTypes['Regions']> = {
  nodes?: Resolver<ReadonlyArray<ResolversTypes['Region']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  plan?: Resolver<ResolversTypes['Plan'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Count'], ParentType, ContextType>;
};

export type TrixelResolvers<ContextType = ResolverContext, ParentType extends ResolversParentTypes['Trixel'] = ResolversParentTypes['Trixel']> = {
  centre?: Resolver<ResolversTypes['Position'], ParentType, ContextType>;
  corners?: Resolver<ReadonlyArray<ResolversTypes['Position']>, ParentType, ContextType>;
  level?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
};

export type Resolvers<ContextType = ResolverContext> = {
  Catalog?: CatalogResolvers<ContextType>;
  CellCount?: CellCountResolvers<ContextType>;
  Collection?: CollectionResolvers<ContextType>;
  Column?: ColumnResolvers<ContextType>;
  Convex?: ConvexResolvers<ContextType>;
  Coordinates?: CoordinatesResolvers<ContextType>;
  Count?: GraphQLScalarType;
  HalfSpace?: HalfSpaceResolvers<ContextType>;
  HtmRange?: HtmRangeResolvers<ContextType>;
  JSON?: GraphQLScalarType;
  Job?: JobResolvers<ContextType>;
  JobError?: JobErrorResolvers<ContextType>;
  Long?: GraphQLScalarType;
  Match?: MatchResolvers<ContextType>;
  Matches?: MatchesResolvers<ContextType>;
  Mutation?: MutationResolvers<ContextType>;
  Neighbor?: NeighborResolvers<ContextType>;
  NeighborPair?: NeighborPairResolvers<ContextType>;
  Neighbors?: NeighborsResolvers<ContextType>;
  PageInfo?: PageInfoResolvers<ContextType>;
  Plan?: PlanResolvers<ContextType>;
  PlanStep?: PlanStepResolvers<ContextType>;
  Point?: PointResolvers<ContextType>;
  Points?: PointsResolvers<ContextType>;
  Position?: PositionResolvers<ContextType>;
  Query?: QueryResolvers<ContextType>;
  Region?: RegionResolvers<ContextType>;
  Regions?: RegionsResolvers<ContextType>;
  Trixel?: TrixelResolvers<ContextType>;
};

