// Risky findings are printed at synth. Tests that care read them from this spy.
beforeEach(() => {
  jest
    .spyOn(console, 'warn')
    .mockReset()
    .mockImplementation(() => {});
});
