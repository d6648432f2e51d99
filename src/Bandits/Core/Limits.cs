namespace PsOrleans.Bandits;

/// <summary>The sizes past which input is refused. docs/reference/experiments.md lists them.</summary>
internal static class Limits
{
    public const int Arms = 100_000;
    public const int Features = 256;
    public const int Window = 1_000_000;
    public const int Cells = 100_000;
    public const int Policies = 1_000;
    public const int ArmsOverAllCells = 10_000_000;
    public const int Points = 2_000;
    public const int Sweeps = 32;
    public const long Horizon = 1_000_000_000;
    public const long PlaysInPeriods = 1_000_000_000_000_000;
    public const long Trials = 1_000_000_000;
    public const long TotalCount = 1_000_000_000;
    public const int NameLength = 256;
    public const double Reward = 1e12;

    /// <summary>For a policy's or a prior's parameter that has no natural upper bound.</summary>
    public const double Parameter = 1e12;

    public const int TableValues = 100_000_000;
    public const int LineLength = 1 << 20;
    public const int DescriptionSize = 10 << 20;
    public const int Nesting = 32;
}
