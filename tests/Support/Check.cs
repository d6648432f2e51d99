namespace PsOrleans.Tests;

/// <summary>Shared assertions. A statistical one takes its tolerance from the standard error.</summary>
internal static class Check
{
    private const double Errors = 4.5;

    /// <param name="expected">The value known by other means.</param>
    /// <param name="measured">The estimate.</param>
    /// <param name="expectedSe">The known value's own standard error.</param>
    public static void Near(double expected, Estimate? measured, double expectedSe = 0)
    {
        Assert.NotNull(measured);
        Assert.Equal(expected, measured.Value.Mean, (Errors * double.Hypot(measured.Value.Se, expectedSe)) + 1e-12);
    }

    /// <summary>A count of independent events, each with this probability, in so many tries.</summary>
    public static void Binomial(double probability, int tries, long count) =>
        Near(probability * tries, new Estimate(count, Math.Sqrt(probability * (1 - probability) * tries)));

    public static void AtLeast(double bound, Estimate measured) =>
        Assert.InRange(measured.Mean, bound - (Errors * measured.Se), double.MaxValue);

    public static void AtMost(double bound, Estimate measured) =>
        Assert.InRange(measured.Mean, double.MinValue, bound + (Errors * measured.Se));

    /// <summary>The same generated cases on every run. CsCheck's own seed fixes only the first.</summary>
    public static IEnumerable<T> Cases<T>(CsCheck.Gen<T> generator, int count)
    {
        var random = new CsCheck.PCG(stream: 1, seed: 1);
        return Enumerable.Range(0, count).Select(index => generator.Generate(random, null, out _));
    }

    /// <summary>Waits for something that other processes bring about. The limit only keeps a broken test from hanging.</summary>
    public static async Task Eventually(Func<Task<bool>> holds)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        while (!await holds())
            await Task.Delay(50, patience.Token);
    }

    public static void Refused(Action act, params string[] parts)
    {
        var message = Assert.Throws<BadInputException>(act).Message;
        Assert.All(parts, part => Assert.Contains(part, message));
    }
}
