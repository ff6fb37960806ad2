package sheet

import (
	"credence/domain/estimate"
	"credence/domain/program"
	"credence/store/sheet/internal/cell"
)

var blockKinds = cell.Vocabulary(map[program.BlockKind]string{
	program.Component: "component, part, item, leaf, bauteil",
	program.Series:    "series, serial, assembly, subassembly, subsystem, system, group, baugruppe, seriell",
	program.Parallel:  "parallel, redundant",
	program.KOfN:      "k_of_n, k out of n, koon, voting",
})

var modeKinds = cell.Vocabulary(map[program.ModeKind]string{
	program.Design:        "design, random",
	program.Wearout:       "wearout, wear, ageing, aging, verschleiß",
	program.Manufacturing: "manufacturing, mfg, process, production, fertigung",
	program.Demand:        "demand, on demand, one shot",
})

var measures = cell.Vocabulary(map[estimate.Unit]string{
	estimate.IPTV:        "iptv, incidents per thousand vehicles, r/1000",
	estimate.PPM:         "ppm, parts per million",
	estimate.Percent:     "percent, pct, percent failed, prozent",
	estimate.Probability: "probability, prob, unreliability",
	estimate.Reliability: "reliability, rel, zuverlässigkeit",
	estimate.MTBF:        "mtbf, mttf",
	estimate.FIT:         "fit, fits",
	estimate.Cpk:         "cpk",
})
