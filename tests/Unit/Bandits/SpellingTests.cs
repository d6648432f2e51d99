using System.Text;

namespace PsOrleans.Tests;

public class SpellingTests
{
    [Fact]
    public void An_agent_that_lists_no_arms_refuses_an_unknown_one_by_name() =>
        Check.Refused(() => Agents.Describe("{ model: contextual, control: video }"), "control", "no arm 'video'");

    [Fact]
    public void A_misspelt_arm_is_found_among_many_and_the_list_says_that_it_is_cut()
    {
        string[] names = [.. Enumerable.Range(0, 99).Select(arm => $"arm-{arm}"), "checkout"];
        var model = new AutoModel { Arms = [.. names.Select(name => new Arm { Name = name })] };

        Check.Refused(() => new ArmLookup(names).IndexOf("chekout"), "Did you mean 'checkout'?", "arm-49 and 50 more.");
        Check.Refused(() => new FixedArm { Arm = "chekout" }.CreateAgent(model), "Did you mean 'checkout'?");
    }

    [Fact]
    public void Long_text_is_cut_between_whole_characters()
    {
        var shortened = Spelling.Shorten("a" + string.Concat(Enumerable.Repeat("😀", 50)));
        Assert.DoesNotContain(Rune.ReplacementChar, shortened.EnumerateRunes());
        Assert.EndsWith("😀…", shortened);
    }
}
