//! Plots, workbooks and HTML reports
