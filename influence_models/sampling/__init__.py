"""The kernels that draw cascades forward and RR sets backward."""
