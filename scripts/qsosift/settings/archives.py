"""Where the archives are, how politely they are asked, and which samples are drawn from them."""

from typing import Annotated, Literal

from pydantic import Field

from qsosift.settings.base import Settings

ArchiveName = Literal["stripe82", "crts", "macho", "ztf"]
Url = Annotated[str, Field(pattern=r"^https?://[^/\s]+\S*$")]


class _Paced(Settings):
    pause_seconds: float | None = Field(
        default=None, ge=0, description="This archive's own pause, in place of the general one."
    )


class Stripe82Settings(_Paced):
    quasars_url: Url = Field(
        default="https://faculty.washington.edu/ivezic/macleod/qso_dr7/",
        description="The folder that holds MacLeod's quasar files.",
    )
    rr_lyrae_url: Url = Field(
        default="https://raw.githubusercontent.com/astroML/astroML-data/main/datasets/S82_RRLyr/",
        description="The folder that holds Sesar's RR Lyrae files.",
    )


class CrtsSettings(_Paced):
    url: Url = Field(
        default="http://nunuku.caltech.edu/cgi-bin/getcssconedb_release_img.cgi",
        description="Catalina's single-position cone search.",
    )
    database: str = Field(default="photcat", description="The Catalina database that is searched.")
    max_rows: int = Field(
        default=39_999, ge=1, description="A table this long has met the limit of 40,000 lines."
    )


class MachoSettings(_Paced):
    url: Url = Field(
        default="https://machotap.asvo.nci.org.au/ncitap/tap",
        description="MACHO's TAP service, without the final /sync.",
    )
    star_table: str = Field(default="public.star_view", description="The table of positions.")
    star_columns: tuple[str, str, str, str, str] = Field(
        default=("field", "tile", "seqn", "rarad", "decrad"),
        description="Its field, tile, sequence number, and RA and Dec in radians, in that order.",
    )
    photometry_table: str = Field(
        default="public.photometry_view", description="The table of measurements."
    )
    max_rows: int = Field(
        default=100_000, ge=1, description="The row limit; a reply that reaches it is an error."
    )


class ZtfSettings(_Paced):
    url: Url = Field(
        default="https://irsa.ipac.caltech.edu/cgi-bin/ZTF/nph_light_curves",
        description="IRSA's ZTF light-curve service.",
    )
    bad_flags: int = Field(
        default=32768, ge=0, description="Epochs with any of these catflags bits are left out."
    )


class VizierSettings(_Paced):
    url: Url = Field(
        default="https://vizier.cds.unistra.fr/viz-bin/votable",
        description="VizieR's VOTable service, or a mirror's.",
    )
    milliquas: str = Field(default="VII/294/catalog", description="The Million Quasars table.")
    milliquas_columns: tuple[str, str, str, str] = Field(
        default=("Name", "Type", "Rmag", "z"),
        description="Its name, type, red magnitude and redshift columns, in that order.",
    )
    rr_lyrae: str = Field(
        default="J/ApJ/763/32/table1", description="The RRab stars of Drake et al. 2013."
    )
    periodic_stars: str = Field(
        default="J/ApJS/213/9/table3", description="The periodic variables of Drake et al. 2014."
    )
    periodic_class_column: str = Field(default="Cl", description="Their numerical class.")
    magellanic_quasars: str = Field(
        default="J/ApJ/775/92",
        description="The Magellanic Quasars Survey; every table with redshifts is used.",
    )
    magellanic_redshift_column: str = Field(default="z", description="Its redshift column.")


class WiseSettings(_Paced):
    url: Url = Field(
        default="https://cdsxmatch.cds.unistra.fr/xmatch/api/v1/sync",
        description="The CDS cross-match service.",
    )
    table: str = Field(default="II/328/allwise", description="The VizieR table that is matched.")
    columns: tuple[str, str, str, str] = Field(
        default=("W1mag", "W2mag", "W3mag", "e_W3mag"),
        description="Its W1, W2, W3 and W3 error columns, in that order.",
    )
    error_columns: tuple[str, str] = Field(
        default=("e_W1mag", "e_W2mag"), description="Its W1 and W2 errors, for --crossmatch."
    )
    radius_arcsec: float = Field(
        default=3.0, gt=0, le=180, description="The nearest WISE source within this is taken."
    )
    batch_size: int = Field(default=5000, ge=1, description="Positions uploaded in one query.")
    max_rows: int = Field(
        default=2_000_000, ge=1, description="The row limit; a reply that reaches it is an error."
    )
    file: str | None = Field(
        default=None, description="A CSV or VOTable of WISE sources to match instead of asking CDS."
    )


class CrossmatchSettings(_Paced):
    """Gaia and Milliquas. The service, the batch size and the row limit are those of `wise`."""

    radius_arcsec: float = Field(
        default=1.5, gt=0, le=10, description="How near a Gaia or Milliquas source must lie."
    )
    fastest_motion_mas_per_year: float = Field(
        default=500.0, ge=0, le=10_000, description="Gaia is searched for stars up to this fast."
    )
    gaia_table: str = Field(default="I/355/gaiadr3", description="Gaia DR3 in VizieR.")
    gaia_columns: tuple[str, str, str, str, str, str] = Field(
        default=("Plx", "e_Plx", "pmRA", "e_pmRA", "pmDE", "e_pmDE"),
        description="Its parallax and its motions in RA and Dec, each followed by its error.",
    )


class FetchSettings(Settings):
    """`qsosift fetch`."""

    downloads: str | None = Field(
        default=None, description="A folder of hand-supplied files, which is only ever read."
    )
    hats: dict[str, str] = Field(
        default={
            "ztf_dr24": "s3://ipac-irsa-ztf/ztf/enhanced/dr24/lc/hats",
            "gaia_dr3": "https://data.lsdb.io/hats/gaia_dr3_epoch_phot/",
        },
        description="Names for HATS catalogues of light curves.",
    )


class ArchiveSettings(Settings):
    """The `archives` key of the configuration."""

    cache: str = Field(default="downloads", description="The folder where replies are kept.")
    offline: bool = Field(
        default=False, description="Ask no archive: use only the cache and hand-supplied files."
    )
    pause_seconds: float = Field(
        default=1.0, ge=0, description="The rest between two requests to one host."
    )
    connect_timeout_seconds: float = Field(
        default=15.0, gt=0, description="How long a host may take to accept a connection."
    )
    probe_timeout_seconds: float = Field(
        default=30.0, gt=0, description="How long an archive may leave the probe unanswered."
    )
    read_timeout_seconds: float = Field(
        default=300.0, gt=0, description="How long a host may stay silent during a reply."
    )
    retries: int = Field(default=3, ge=0, description="How often a failed query is repeated.")
    backoff_seconds: float = Field(
        default=5.0, ge=0, description="The wait before the first retry; each later one doubles."
    )
    longest_wait_seconds: float = Field(
        default=900.0, gt=0, description="A host that asks for a longer wait stops the run."
    )
    max_failures_in_a_row: int = Field(
        default=3, ge=1, description="This many failed objects in a row stop the run."
    )
    match_radius_arcsec: float = Field(
        default=3.0, gt=0, le=60, description="Positions closer than this are the same object."
    )
    field_radius_arcsec: float = Field(
        default=60.0, ge=20, le=180, description="How far from a quasar a control source may lie."
    )
    stripe82: Stripe82Settings = Field(default=Stripe82Settings(), description="SDSS Stripe 82.")
    crts: CrtsSettings = Field(default=CrtsSettings(), description="Catalina's light curves.")
    macho: MachoSettings = Field(default=MachoSettings(), description="MACHO's light curves.")
    ztf: ZtfSettings = Field(default=ZtfSettings(), description="ZTF's light curves.")
    vizier: VizierSettings = Field(default=VizierSettings(), description="The object lists.")
    wise: WiseSettings = Field(default=WiseSettings(), description="WISE photometry.")
    crossmatch: CrossmatchSettings = Field(
        default=CrossmatchSettings(), description="Gaia astrometry and known quasars."
    )
    fetch: FetchSettings = Field(default=FetchSettings(), description="The fetch command.")


class ArchiveSurvey(Settings):
    """A survey with `source: archive`.

    A sample size of None means the paper's size for CRTS and ZTF, and every object for Stripe 82
    and MACHO.
    """

    archive: ArchiveName | None = Field(
        default=None, description="The archive to use, if it is not the survey's own name."
    )
    downloads: str | None = Field(
        default=None, description="A folder of hand-supplied files, which is only ever read."
    )
    band: str | None = Field(
        default=None, description="The filter: r by default for Stripe 82 and ZTF, b for MACHO."
    )
    catalog: str | None = Field(
        default=None, description="A catalogue with positions to fetch instead of the samples."
    )
    quasars: int | None = Field(default=None, ge=0, description="The number of quasars.")
    rr_lyrae: int | None = Field(default=None, ge=0, description="The number of RR Lyrae stars.")
    other_stars: int | None = Field(
        default=None, ge=0, description="The number of other periodic stars (CRTS and ZTF)."
    )
    controls: int | None = Field(
        default=None, ge=0, description="The number of field sources (CRTS and ZTF)."
    )
    min_epochs: int = Field(
        default=40, ge=1, description="The epochs needed to enter a CRTS, ZTF or MACHO sample."
    )
    faintest_mag: float = Field(
        default=20.0, description="Milliquas quasars fainter than this in the red are not tried."
    )
    tries_per_object: int = Field(
        default=3, ge=1, description="A sample gives up after trying this many times its size."
    )
