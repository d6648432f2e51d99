using System.Text.RegularExpressions;

namespace PsOrleans.Reports;

/// <summary>Makes a part of a file's name from a user's name and its index, which keeps it distinct.</summary>
internal static partial class FileSlug
{
    private const int MaxLength = 60;

    public static string Of(int index, string name)
    {
        var slug = $"{index + 1:00}-{Unsafe().Replace(name, "-").Trim('-')}";
        return slug[..Math.Min(slug.Length, MaxLength)].TrimEnd('-');
    }

    [GeneratedRegex("[^A-Za-z0-9.]+")]
    private static partial Regex Unsafe();
}
