package cascade

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
)

// meet sets vectors against those at the other ends of the ties. Each has the same few numbers for every tie, in the ties' order.
func (t *talk) meet(ctx context.Context, step string, vectors ...[]float64) ([]meeting, error) {
	ties := t.region.Ties
	whole, parts := message{Step: step, Ties: map[string]tieEnd{}}, map[string]message{}
	for i, tie := range ties {
		end := tieEnd{Neighbour: tie.Neighbour(), Side: tie.Side()}
		for _, v := range vectors {
			width := len(v) / len(ties)
			end.Values = append(end.Values, v[i*width:(i+1)*width]...)
		}
		if parts[tie.Neighbour()].Ties == nil {
			parts[tie.Neighbour()] = message{Step: step, Ties: map[string]tieEnd{}}
		}
		whole.Ties[tie.ID], parts[tie.Neighbour()].Ties[tie.ID] = end, end
	}
	response, err := t.exchange(ctx, whole, slices.Sorted(maps.Keys(parts)), func(to string) message { return parts[to] }, respondToTies)
	if err != nil {
		return nil, err
	}
	meetings := make([]meeting, len(vectors))
	for _, tie := range ties {
		got, at := response.Responses[tie.ID], 0
		if want := len(whole.Ties[tie.ID].Values); len(got.Mean) != want || len(got.Half) != want {
			return nil, outOfStep(tie.Neighbour(), step)
		}
		for k, v := range vectors {
			to := at + len(v)/len(ties)
			meetings[k].Mean, meetings[k].Half = append(meetings[k].Mean, got.Mean[at:to]...), append(meetings[k].Half, got.Half[at:to]...)
			at = to
		}
	}
	return meetings, nil
}

// respondToTies solves the coordinator's problem for one region's ties.
func respondToTies(all map[string]message, to string) (message, error) {
	response := message{Step: all[to].Step, Responses: map[string]meeting{}}
	for id, own := range all[to].Ties {
		other := all[own.Neighbour].Ties[id]
		if len(other.Values) != len(own.Values) {
			return response, outOfStep(own.Neighbour, response.Step)
		}
		var got meeting
		for i, value := range own.Values {
			got.Mean, got.Half = append(got.Mean, (value+other.Values[i])/2), append(got.Half, (own.Side*value+other.Side*other.Values[i])/2)
		}
		response.Responses[id] = got
	}
	return response, nil
}

// total adds up numbers over all regions, of which none learns another's.
func (t *talk) total(ctx context.Context, step string, private ...float64) ([]float64, error) {
	totals, err := t.combine(ctx, step, figures{private: private})
	if err != nil {
		return nil, err
	}
	return totals[0].private, nil
}

// combine gives the totals of all regions' shares.
func (t *talk) combine(ctx context.Context, step string, shares ...figures) ([]figures, error) {
	for i, share := range shares {
		if slices.ContainsFunc(share.private, math.IsNaN) {
			return nil, fmt.Errorf("the arithmetic of step %s broke down", step)
		}
		shares[i].Masked = t.masks.hide(share.private)
	}
	whole := message{Step: step, Figures: shares}
	response, err := t.exchange(ctx, whole, t.others(), func(string) message { return whole }, respondToFigures)
	if err != nil {
		return nil, err
	}
	if !slices.EqualFunc(response.Figures, shares, sameShape) {
		return nil, outOfStep(t.coordinator, step)
	}
	for i, total := range response.Figures {
		response.Figures[i].private = reveal(total.Masked)
	}
	return response.Figures, nil
}

func sameShape(a, b figures) bool {
	return len(a.Sums) == len(b.Sums) && len(a.Masked) == len(b.Masked) && !slices.Contains(a.Masked, nil)
}

// respondToFigures adds in the order of the regions' names, so that all get the same rounding.
func respondToFigures(all map[string]message, to string) (message, error) {
	response := message{Step: all[to].Step}
	for _, own := range all[to].Figures {
		response.Figures = append(response.Figures, figures{Sums: make([]float64, len(own.Sums)), Masked: zeros(len(own.Masked))})
	}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if !slices.EqualFunc(all[name].Figures, response.Figures, sameShape) {
			return response, outOfStep(name, response.Step)
		}
		for k, share := range all[name].Figures {
			total := &response.Figures[k]
			total.Peak = max(total.Peak, share.Peak)
			for i, sum := range share.Sums {
				total.Sums[i] += sum
			}
			for i, masked := range share.Masked {
				wrap(total.Masked[i].Add(total.Masked[i], masked))
			}
		}
	}
	return response, nil
}
