//! Film coefficients, friction, fin efficiency and exchanger relations. All figures are SI, with temperatures in °C.

pub mod fin;
pub mod lmtd;
pub mod tube;
