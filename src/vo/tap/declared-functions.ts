// The functions beyond ADQL's own, as the capabilities declare them. Clients accept a query's functions by this list.

const MOTION = 'parallax DOUBLE, pmra DOUBLE, pmdec DOUBLE, radial_velocity DOUBLE';

const PROPAGATIONS = ['ivo_epoch_prop_pos', 'epoch_prop_pos', 'esdc_epoch_prop_pos'].flatMap((name) => {
  const form = (motion: string): string =>
    `${name}(ra DOUBLE, dec DOUBLE, ${motion}, ref_epoch DOUBLE, out_epoch DOUBLE) -> POINT`;
  return [
    {
      form: form(MOTION),
      description:
        'The position at out_epoch of a star that moves uniformly in space. The units are degrees, mas, mas/yr ' +
        'with cos(dec) included, km/s and Julian years. A missing parallax, motion or velocity counts as 0.',
    },
    { form: form('pmra DOUBLE, pmdec DOUBLE'), description: 'The same, with no parallax or radial velocity.' },
  ];
});

export const DECLARED_FUNCTIONS = [
  {
    form: 'ivo_healpix_index(hpxOrder INTEGER, ra DOUBLE, dec DOUBLE) -> BIGINT',
    description: 'The NESTED HEALPix cell of a position, at an order from 0 to 29.',
  },
  {
    form: 'ivo_healpix_index(hpxOrder INTEGER, p POINT) -> BIGINT',
    description: 'The NESTED HEALPix cell of a point, at an order from 0 to 29.',
  },
  {
    form: 'gaia_healpix_index(hpxOrder INTEGER, source_id BIGINT) -> BIGINT',
    description: 'The NESTED HEALPix cell that a Gaia source_id holds, at an order from 0 to 12.',
  },
  ...PROPAGATIONS,
  {
    form: 'ivo_hasword(haystack TEXT, needle TEXT) -> INTEGER',
    description: '1 if each word of needle is a word of haystack, in any letter case, and otherwise 0.',
  },
  {
    form: 'ivo_nocasematch(value TEXT, pattern TEXT) -> INTEGER',
    description: '1 if value ILIKE pattern, and otherwise 0.',
  },
  {
    form: 'ivo_histogram(val DOUBLE, lower DOUBLE, upper DOUBLE, nbins INTEGER) -> INTEGER[]',
    description: 'An aggregate: the counts of values below lower, in each of nbins equal bins, and from upper on.',
  },
  { form: 'stddev(val DOUBLE) -> DOUBLE', description: 'An aggregate: the standard deviation of a sample.' },
];
