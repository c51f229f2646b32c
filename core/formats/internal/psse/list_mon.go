package psse

const monitorForm = "MONITOR BRANCHES IN SUBSYSTEM name, MONITOR TIES FROM SUBSYSTEM name, MONITOR ALL BRANCHES, or MONITOR BRANCH " + deviceForm

func (l *lists) monitorStatement(s *statement) {
	s.accept("MONITOR")
	switch {
	case s.accept("VOLTAGE"):
		l.warn(s, "is left out: voltage limits are the buses' vmin_pu and vmax_pu")
	case s.accept("INTERFACE"):
		l.warn(s, "is left out: an interface in a .mon file is not monitored")
		l.block(s, func(*statement) {})
	case s.accept("ALL"):
		if !s.accept("BRANCHES", "LINES") {
			l.misread(s, monitorForm)
		}
		l.monitor(s, l.net.devices...)
	case s.accept("TIES", "TIE"):
		l.monitor(s, l.ties(s)...)
	case !s.accept("BRANCHES", "LINES", "BRANCH", "LINE", "BREAKERS", "BREAKER"):
		l.misread(s, monitorForm)
	case len(s.words) == 0:
		l.block(s, l.monitorDevice)
	case s.startsWith("IN"):
		l.monitor(s, l.inside(s)...)
	default:
		l.monitorDevice(s)
	}
}

func (l *lists) monitorDevice(s *statement) {
	s.accept("MONITOR")
	s.accept("BRANCH", "LINE")
	if d, _ := l.device(s); d != nil {
		l.monitor(s, d)
	}
}

func (l *lists) monitor(s *statement, devices ...*device) {
	if l.finish(s, monitorForm) && len(devices) == 0 {
		l.warn(s, "names no branch")
	}
	for _, d := range devices {
		for _, branch := range d.branches {
			l.monitored[branch.index] = true
		}
	}
}
