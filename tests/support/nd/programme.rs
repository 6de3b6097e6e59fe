//! Linear programmes by the simplex method, in two phases, with Bland's rule and whole-number pivoting.

use super::linear::{Vector, eliminate, negated};
use num_bigint::{BigInt, Sign};

/// Every entry stands for itself divided by `denominator`.
struct Tableau {
    /// The equations, then the reduced costs, then those of phase one. The last column is the right-hand side.
    rows: Vec<Vector>,
    /// The variable of each equation. Artificial ones have no column, as they never return once they have left.
    basis: Vec<usize>,
    variables: usize,
    denominator: BigInt,
}

impl Tableau {
    fn pivot(&mut self, equation: usize, column: usize) {
        let pivot_row = self.rows[equation].clone();
        self.rows.iter_mut().for_each(|row| eliminate(row, &pivot_row, column, &self.denominator));
        self.denominator = pivot_row[column].clone();
        self.rows[equation] = pivot_row;
        self.basis[equation] = column;
    }

    /// Minimises the last row, and removes it. Returns the minimum times the denominator.
    fn minimise(&mut self) -> BigInt {
        let last = self.variables;
        while let Some(column) = self.rows.last().unwrap()[..last].iter().position(|cost| cost.sign() == Sign::Minus) {
            let by_ratio = |&a: &usize, &b: &usize| {
                let ratios =
                    (&self.rows[a][last] * &self.rows[b][column]).cmp(&(&self.rows[b][last] * &self.rows[a][column]));
                ratios.then(self.basis[a].cmp(&self.basis[b]))
            };
            let limiting = (0..self.basis.len()).filter(|&equation| self.rows[equation][column].sign() == Sign::Plus);
            self.pivot(limiting.min_by(by_ratio).expect("the programme is bounded"), column);
        }
        -&self.rows.pop().unwrap()[last]
    }
}

/// Each vector is a position and then a cost. Among the mixtures of the parts that have the target's position, takes
/// the cheapest, and returns how much more the target costs, as a numerator and a positive denominator.
pub fn excess_cost(parts: &[&Vector], target: &Vector) -> Option<(BigInt, BigInt)> {
    let (equations, variables) = (target.len() - 1, parts.len());
    let row = |at: usize| parts.iter().chain([&target]).map(|part| part[at].clone()).collect::<Vector>();
    let equation = |at: usize| if target[at].sign() == Sign::Minus { negated(&row(at)) } else { row(at) };
    let mut rows: Vec<Vector> = (0..equations).map(equation).collect();
    let shortfall = (0..=variables).map(|column| -rows.iter().map(|row| &row[column]).sum::<BigInt>()).collect();
    rows.extend([row(equations), shortfall]);
    let mut tableau =
        Tableau { rows, basis: (variables..variables + equations).collect(), variables, denominator: 1.into() };
    if tableau.minimise() != BigInt::ZERO {
        return None;
    }
    // An artificial variable that is left is 0. It must go, unless its equation says nothing.
    for equation in 0..equations {
        let column = tableau.rows[equation].iter().position(|part| *part != BigInt::ZERO);
        if let Some(column) = column.filter(|_| tableau.basis[equation] >= variables) {
            if tableau.rows[equation][column].sign() == Sign::Minus {
                tableau.rows[equation] = negated(&tableau.rows[equation]);
            }
            tableau.pivot(equation, column);
        }
    }
    Some((-tableau.minimise(), tableau.denominator))
}
