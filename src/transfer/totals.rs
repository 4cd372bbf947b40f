//! Per-cell totals in place of densities and quantities per mass.
//!
//! Totals are divided by the library's own volumes into planes, remapped there, and multiplied back. So the
//! host's formula for a volume never enters.

use crate::arrays::checks::not_negative;
use crate::arrays::fields::{Field, FieldSet};
use crate::arrays::strided::Writer;
use crate::arrays::work::{WorkArrays, WorkMemory};
use crate::base::error::{Result, ensure};
use crate::base::lanes::{Mask, Real};
use crate::cell_loop::cells::Cells;
use crate::cell_loop::driver::{Kernel, Sweeper};
use crate::hydro::corners::Corner;
use crate::mesh::adjacency::Region;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::pair::MeshPair;
use crate::mesh::view::Mesh;

/// Tracers to a pass.
const GROUP: usize = 16;

/// How an array takes part in a remap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// Where it is.
    Direct,
    /// As a copy, because the remap writes cells that are not the host's to change, or needs zeros in the
    /// place of negative densities.
    Copied,
    Total,
}

/// Of the base quantity, the first tracer, and the other tracers.
pub(crate) type Forms = [Form; 3];

/// A host's cargo, and the planes that stand in for those of its arrays that are not [`Form::Direct`].
pub(crate) struct Staged<'a, 'h> {
    host: &'a FieldSet<'h>,
    forms: Forms,
    planes: WorkArrays<'a>,
    /// How many channels, the base included, come no later than the last that is staged.
    count: usize,
    is_motion: bool,
    pub volume_unit: f64,
}

impl<'a, 'h> Staged<'a, 'h> {
    pub fn new(
        host: &'a FieldSet<'h>,
        mut forms: Forms,
        meshes: &MeshPair,
        store: &'a mut WorkMemory,
    ) -> Result<Self> {
        if forms[0] == Form::Direct && forms[1..].contains(&Form::Total) {
            // The old density is needed after the remap.
            forms[0] = Form::Copied;
        }
        let count = match forms.iter().rposition(|&form| form != Form::Direct) {
            Some(2) => 1 + host.tracer_count,
            last => last.map_or(0, |last| 1 + last.min(host.tracer_count)),
        };
        let (len, is_motion) =
            (meshes.topology.cell_count().max(meshes.new_topology().cell_count()), meshes.is_motion());
        let planes = store.planes(if is_motion { count } else { 2 * count }, len)?;
        // A density that the host never sees may be in any units.
        let volume_unit = if forms[0] == Form::Total { 1.0 } else { meshes.frame.host_volume(1.0) };
        ensure!(
            volume_unit.is_normal() || !forms.contains(&Form::Total),
            NotFinite,
            "per-cell totals need cell volumes, which at these coordinates are too large or small for a double"
        );
        Ok(Self { host, forms, planes, count, is_motion, volume_unit })
    }

    fn link(&self, number: usize) -> Link<'a> {
        let host = if number == 0 { self.host.density } else { (self.host.tracer)(number - 1) };
        let form = self.forms[number.min(2)];
        let is_mass = number == 0 && self.host.is_mass;
        if form == Form::Direct {
            return Link { form, is_mass, host, input: host.output, inner: host };
        }
        let input = self.planes.array(host.input.name, number, host.input.extent());
        let (plane, extent) =
            (if self.is_motion { number } else { self.count + number }, host.output.reader().extent());
        let output = self.planes.array(host.input.name, plane, extent);
        Link { form, is_mass, host, input, inner: Field { input: input.reader(), output } }
    }

    /// What is to be remapped in place of the base (0) or a tracer (from 1).
    pub fn field(&self, number: usize) -> Field<'a> {
        self.link(number).inner
    }

    /// Calls `pass` with each group of tracers, and whether it is the last.
    fn each_group(&self, mut pass: impl FnMut(Link<'a>, &[Link<'a>], bool) -> Result) -> Result {
        let base = self.link(0);
        let staged = (1..self.count).map(|number| self.link(number)).filter(|link| link.form != Form::Direct);
        let (mut group, mut len) = ([base; GROUP], 0);
        for link in staged {
            if len == GROUP {
                pass(base, &group, false)?;
                len = 0;
            }
            (group[len], len) = (link, len + 1);
        }
        pass(base, &group[..len], true)
    }

    /// Fills the planes from the host's inputs.
    pub fn load(&self, sweeper: &mut Sweeper) -> Result {
        let (old, unit) = (sweeper.meshes.old_mesh(), self.volume_unit);
        self.each_group(|base, tracers, with_base| {
            let pass = Pass { base, tracers, with_base, unit, old };
            sweeper.sweep(old.topology, Region::All, &Load(pass)).map(drop)
        })
    }

    /// Writes the host's outputs from the planes.
    pub fn unload(&self, sweeper: &mut Sweeper) -> Result {
        let (old, new, unit) = (sweeper.meshes.old_mesh(), sweeper.meshes.new_mesh(), self.volume_unit);
        let knows_old = self.is_motion && self.forms[0] != Form::Direct;
        self.each_group(|base, tracers, with_base| {
            let pass = Pass { base, tracers, with_base, unit, old };
            sweeper.sweep(new.topology, Region::Owned, &Unload { pass, new, knows_old }).map(drop)
        })
    }
}

/// A channel of the host's, and what is remapped in its place.
#[derive(Clone, Copy)]
struct Link<'a> {
    form: Form,
    is_mass: bool,
    host: Field<'a>,
    /// `inner.input`, to be filled.
    input: Writer<'a>,
    inner: Field<'a>,
}

impl Link<'_> {
    /// The host's input, in which a negative density is vacuum.
    #[inline(always)]
    fn given<V: Real>(&self, cells: &Cells) -> V {
        let given = cells.read(&self.host.input);
        if self.is_mass { not_negative(given) } else { given }
    }

    /// The host's input, over `whole` if it is a total.
    #[inline(always)]
    fn old_value<V: Real>(&self, cells: &Cells, whole: V) -> V {
        let given: V = self.given(cells);
        if self.form == Form::Total { (given / whole).only(whole.positive()) } else { given }
    }
}

struct Pass<'a> {
    base: Link<'a>,
    tracers: &'a [Link<'a>],
    /// The base comes last, since every group needs the old one.
    with_base: bool,
    unit: f64,
    old: Mesh<'a>,
}

impl Pass<'_> {
    /// The volume of the old cells, and the amount of the base quantity in them.
    #[inline(always)]
    fn old_contents<V: Real>(&self, cells: &Cells, corners: &mut [Corner<V>]) -> [V; 2] {
        // A ghost that is reflected across the axis has a negative volume.
        let (volume, given): (V, V) =
            (cells.volume(&self.old, corners).abs() * self.unit, self.base.given(cells));
        [volume, if self.base.form == Form::Total { given } else { given * volume }]
    }
}

struct Load<'a>(Pass<'a>);

// SAFETY: it touches only the cells in hand.
unsafe impl Kernel for Load<'_> {
    #[inline(always)]
    fn run<V: Real>(&self, cells: &Cells, corners: &mut [Corner<V>]) -> Result<V> {
        let Pass { base, tracers, with_base, old, .. } = &self.0;
        let [volume, amount] = self.0.old_contents(cells, corners);
        let lost = (amount.abs().positive() & !volume.positive()).bits();
        ensure!(
            lost == 0 || base.form != Form::Total,
            BadValue,
            "{} is not zero in {}, which has no volume to hold it",
            base.host.input.name,
            old.cell_name(cells.first + lost.trailing_zeros())
        );
        for tracer in *tracers {
            cells.write(&tracer.input, tracer.old_value(cells, amount));
        }
        if *with_base && base.form != Form::Direct {
            cells.write(&base.input, base.old_value(cells, volume));
        }
        Ok(V::zero())
    }
}

struct Unload<'a> {
    pass: Pass<'a>,
    new: Mesh<'a>,
    knows_old: bool,
}

// SAFETY: it touches only the cells in hand.
unsafe impl Kernel for Unload<'_> {
    #[inline(always)]
    fn run<V: Real>(&self, cells: &Cells, corners: &mut [Corner<V>]) -> Result<V> {
        let Pass { base, tracers, with_base, unit, .. } = &self.pass;
        let old = if self.knows_old { Some(self.pass.old_contents(cells, corners)) } else { None };
        let volume = cells.volume(&self.new, corners) * *unit;
        let amount = total(base, cells, volume, old.map(|[volume, _]| volume));
        for tracer in *tracers {
            let value = match tracer.form {
                Form::Total => total(tracer, cells, amount, old.map(|[_, amount]| amount)),
                _ => cells.read(&tracer.inner.output.reader()),
            };
            cells.write(&tracer.host.output, value);
        }
        match base.form {
            Form::Total if *with_base => cells.write(&base.host.output, amount),
            Form::Copied if *with_base => {
                cells.write(&base.host.output, cells.read::<V>(&base.inner.output.reader()))
            }
            _ => (),
        }
        Ok(V::zero())
    }
}

/// The remapped value times `whole`. Where neither has changed it is the host's own total, which dividing and
/// multiplying might not give back.
#[inline(always)]
fn total<V: Real>(link: &Link, cells: &Cells, whole: V, old_whole: Option<V>) -> V {
    let value: V = cells.read(&link.inner.output.reader());
    match old_whole {
        Some(old_whole) if link.form == Form::Total && whole.equals(old_whole).any() => {
            let unchanged =
                whole.equals(old_whole) & whole.positive() & value.equals(link.old_value(cells, whole));
            V::select(unchanged, link.given(cells), value * whole)
        }
        _ => value * whole,
    }
}
