namespace PsOrleans.Bandits;

/// <summary>
/// Corrects a model's predictions by a weighted regression of earlier rewards on them, with a slope from 0 to 1. So a model that
/// knows little, or that has learned from a sample with too many clicks, adds little noise to a doubly robust estimate.
/// </summary>
/// <param name="firstGuess">What to predict before any reward.</param>
internal struct Calibration(double firstGuess)
{
    // The slope starts at 0, and reaches half of the regression's after this many rows.
    private const double RowsToTrust = 30;

    private double _rows;
    private double _weight;
    private double _meanPrediction;
    private double _meanReward = firstGuess;
    private double _squares;
    private double _cross;

    private readonly double Slope => _squares > 0 ? Math.Clamp(_cross / _squares, 0, 1) * _rows / (_rows + RowsToTrust) : 0;

    public readonly double Correct(double prediction) => _meanReward + (Slope * (prediction - _meanPrediction));

    public void Add(double weight, double prediction, double reward)
    {
        _rows++;
        _weight += weight;
        var deviation = prediction - _meanPrediction;
        _meanPrediction += deviation * weight / _weight;
        _meanReward += (reward - _meanReward) * weight / _weight;
        _squares += weight * deviation * (prediction - _meanPrediction);
        _cross += weight * deviation * (reward - _meanReward);
    }
}
