using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>Blackman and Vigna's xoshiro256++ generator.</summary>
internal record struct Xoshiro(ulong A, ulong B, ulong C, ulong D)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next()
    {
        var a = A;
        var b = B;
        var c = C ^ A;
        var d = D ^ B;
        var word = ulong.RotateLeft(a + D, 23) + a;
        A = a ^ d;
        B = b ^ c;
        C = c ^ (b << 17);
        D = ulong.RotateLeft(d, 45);
        return word;
    }

    /// <summary>A uniform draw below <paramref name="count"/>. Its bias, at most count / 2⁶⁴, is beyond any test.</summary>
    public int Next(int count) => Below(count, Next());

    /// <summary>The draw below <paramref name="count"/> that a word stands for.</summary>
    public static int Below(int count, ulong word) => (int)Math.BigMul(word, (ulong)count, out _);
}
