namespace PsOrleans.Bandits;

/// <summary>The parts of a <c>contextual</c> posterior that is never copied.</summary>
internal sealed class MemoryParts : IPosteriorParts
{
    private double[]?[] _parts = [];

    public double[]? Find(int id) => id < _parts.Length ? _parts[id] : null;

    public double[] ToChange(int id, int minLength)
    {
        if (_parts.Length == 0)
            _parts = new double[ContextualTables.Parts + 1][];

        ref var part = ref _parts[id];
        if (part is null || part.Length < minLength)
            Array.Resize(ref part, minLength);
        return part;
    }
}
