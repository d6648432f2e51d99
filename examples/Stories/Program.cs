// Picks a story for each visitor, in this process. Stories come and go, and each click is known only 50 visitors later. The
// agent is told neither that young visitors like sport and the others politics, nor that the device does not matter.
using PsOrleans.Bandits;

const int Visitors = 20_000;
const int VisitorsPerStory = 200;
const int Delay = 50;

var agent = new ContextualAgent(seed: 1);
var random = new Random(1);
var waiting = new Queue<(ContextualDecision Decision, double Click)>();
var clicks = 0.0;
for (var visitor = 0; visitor < Visitors; visitor++)
{
    var context = new { age = random.Next(18, 70), device = random.Next(2) == 0 ? "phone" : "desktop" };
    var stories = Enumerable.Range(visitor / VisitorsPerStory, count: 4)
        .ToDictionary(number => $"story-{number}", number => new { topic = number % 2 == 0 ? "sport" : "politics" });

    var decision = agent.Decide(context, [.. stories.Keys], features: stories);

    var likesIt = stories[decision.Arm].topic == (context.age < 40 ? "sport" : "politics");
    var click = random.NextDouble() < (likesIt ? 0.15 : 0.05) ? 1 : 0;
    clicks += click;
    waiting.Enqueue((decision, click));
    if (waiting.Count > Delay)
    {
        var due = waiting.Dequeue();
        agent.Observe(due.Decision, due.Click);
    }
}

Console.WriteLine($"Clicks per visitor: {clicks / Visitors:F3}. Random choices get 0.100, and perfect ones 0.150.");
