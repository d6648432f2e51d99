using System.Text.RegularExpressions;

namespace PsOrleans.Tests;

/// <summary>Follows every link between the README, the pages under docs and the files of the checkout.</summary>
public sealed class ManualLinkTests
{
    private static readonly string Readme = Path.Join(Shell.Root, "README.md");

    private static readonly string[] Pages =
        [Readme, .. Directory.GetFiles(Path.Join(Shell.Root, "docs"), "*.md", SearchOption.AllDirectories)];

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_that_exist()
    {
        var broken =
            from page in Pages
            from link in LinksOf(page)
            where !link.Exists()
            select $"{Path.GetRelativePath(Shell.Root, page)}: {link.Text}";
        Assert.False(broken.Any(), string.Join('\n', broken));
    }

    [Fact]
    public void Every_page_is_linked_from_another()
    {
        var linked = Pages.SelectMany(page => LinksOf(page).Select(link => link.File).Where(file => file != page));
        Assert.Empty(Pages.Except(linked).Except([Readme]));
    }

    private static IEnumerable<Link> LinksOf(string page) =>
        Regex.Matches(Prose(page), @"\]\((?!https?:)(([^)#]*)#?([^)]*))\)").Select(found => new Link(
            Text: found.Groups[1].Value,
            File: found.Groups[2].Length == 0 ? page : Path.GetFullPath(found.Groups[2].Value, Path.GetDirectoryName(page)!),
            Anchor: found.Groups[3].Value));

    // As GitHub makes them: in lower case, with no punctuation, and with hyphens for spaces.
    private static IEnumerable<string> AnchorsOf(string page) =>
        Regex.Matches(Prose(page), "^#+ (.*)$", RegexOptions.Multiline)
            .Select(heading => Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));

    private static string Prose(string page) => Regex.Replace(File.ReadAllText(page), "```.*?```", "", RegexOptions.Singleline);

    private sealed record Link(string Text, string File, string Anchor)
    {
        public bool Exists() => Path.Exists(File) && (Anchor == "" || AnchorsOf(File).Contains(Anchor));
    }
}
