RGADI:
  Problem:
    Type: Kalman Filter
    Model: rod
    Q: 2
    R: 0.5
  Solver:
    Convergence Tolerance: 1d-8
  Output:
    Format: NumPy
