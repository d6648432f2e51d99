using System.Text;
using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>Names and ids are compared as they are spelt, so they must survive a URL, UTF-8 and a CSV file unchanged.</summary>
internal static class Names
{
    /// <summary>Checks what stands in a path: a tenant's, an agent's or an arm's name.</summary>
    public static string Check(string? name, Field at)
    {
        CheckId(name ?? "", at);
        at.Require(name == name!.Trim(), "the name starts or ends with a space. Remove it.");
        at.Require(name is not ("." or ".."), "a URL cannot hold this name. Choose another.");
        return name;
    }

    public static void CheckId(string? id, Field at)
    {
        if (id is null)
            return;
        at.Require(!string.IsNullOrWhiteSpace(id), "this is empty. Give some text.");
        at.RequireAtMost(
            id.Length <= Limits.NameLength ? id.Length : id.EnumerateRunes().Count(), Limits.NameLength, "characters");
        foreach (var letter in id.EnumerateRunes())
        {
            if (Rune.IsControl(letter) || letter == Rune.ReplacementChar)
                throw at.Error("this holds a control character, such as a line break, or one that is not UTF-8. Remove it.");
        }
    }
}
