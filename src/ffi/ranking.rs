//! Pareto fronts and ranks of a table.

use super::options::{hw_options, or_defaults};
use super::pointers::{array_mut, borrow, flags, flags_mut};
use super::points::scalar_of;
use super::status::{guard, hw_status};
use crate::error::{Result, ensure};
use crate::points::within_limit;
use crate::ranking::{NO_RANK, maxima, ranks as write_ranks};
use crate::table::Table;
use libc::{c_void, ptrdiff_t, size_t};

/// The rank of a row that was skipped because it has a NaN. It sorts after all other ranks.
pub const HW_NO_RANK: u32 = 4294967295;
const _: () = assert!(HW_NO_RANK == NO_RANK);

/// Describes a table in memory, so that it can be read without a copy. It has a row per point, plane or candidate,
/// and a column per coordinate or objective. Value (i, j) is at
/// `(const char *)data + i * row_stride + j * column_stride`, and need not be aligned. If there are no rows, `data`
/// may be NULL.
#[repr(C)]
pub struct hw_table {
    pub data: *const c_void,
    pub rows: size_t,
    pub columns: size_t,
    /// Both strides are in bytes, and may be negative or 0.
    pub row_stride: ptrdiff_t,
    pub column_stride: ptrdiff_t,
    /// `HW_F64`, `HW_F32` or `HW_I32`.
    pub r#type: u32,
}

/// ==== Pareto fronts and ranks in any number of objectives ===========================================
///
/// Writes for each row whether it is on the Pareto front. A row is, unless another is better in one objective
/// and at least as good in all the others. Of equal rows only the first is marked, or all of them with
/// `hw_options_set_keep_ties`.
///
/// `minimize` has one flag per column, true where smaller is better. NULL maximises all columns. This
/// function ignores `hw_options_set_minimize`. Infinite values are allowed. A NaN fails with
/// `HW_ERROR_NOT_FINITE`, unless `hw_options_set_skip_nan` leaves its row out.
///
/// Up to three objectives take O(n log n) time at worst. With d objectives and a front of h rows, it takes
/// O(d n (h + log n)) time, but compares 512 rows at once. Memory is linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_maxima(
    table: *const hw_table,
    minimize: *const bool,
    options: *const hw_options,
    is_on_front: *mut bool,
) -> hw_status {
    guard(|| unsafe {
        let (table, minimize) = view(table, minimize)?;
        maxima(table, minimize.as_deref(), or_defaults(options), flags_mut(is_on_front, table.rows(), "is_on_front")?)
    })
}

/// Writes each row's Pareto rank: 0 on the front, 1 on the front of the remaining rows, and so on. Equal rows
/// share a rank, and a skipped row gets `HW_NO_RANK`. The other arguments are those of `hw_maxima`.
///
/// At worst it takes O(n log n) time for two objectives, and O(n log^2 n) for three. With d objectives it
/// takes O(d n^2) time, but compares 512 rows at once. Memory is linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_ranks(
    table: *const hw_table,
    minimize: *const bool,
    options: *const hw_options,
    ranks: *mut u32,
) -> hw_status {
    guard(|| unsafe {
        let (table, minimize) = view(table, minimize)?;
        write_ranks(table, minimize.as_deref(), or_defaults(options), array_mut(ranks, table.rows(), "ranks")?)
    })
}

/// The table, and its flags if there are any.
unsafe fn view<'a>(table: *const hw_table, minimize: *const bool) -> Result<(Table<'a>, Option<Vec<bool>>)> {
    let table = unsafe { view_table(table) }?;
    let minimize =
        if minimize.is_null() { None } else { Some(unsafe { flags(minimize, table.columns(), "minimize") }?) };
    Ok((table, minimize))
}

/// Checks all that can be checked without reading a value.
pub(super) unsafe fn view_table<'a>(table: *const hw_table) -> Result<Table<'a>> {
    let &hw_table { data, rows, columns, row_stride, column_stride, r#type } = unsafe { borrow(table, "table") }?;
    let scalar = scalar_of(r#type, "table")?;
    within_limit(rows, "rows")?;
    within_limit(columns, "columns")?;
    ensure!(!data.is_null() || rows == 0 || columns == 0, Null, "table.data is NULL");
    // The bytes from the first value to the last along one axis. Any offset, of either sign, must fit in an `isize`.
    let reach = |count: usize, stride: isize| count.saturating_sub(1).saturating_mul(stride.unsigned_abs());
    let fits = reach(rows, row_stride).saturating_add(reach(columns, column_stride)) < isize::MAX as usize / 2;
    ensure!(fits, Argument, "strides of {row_stride} and {column_stride} bytes are too large for the table");
    Ok(unsafe { Table::from_raw(data.cast(), [rows, columns], [row_stride, column_stride], scalar) })
}
