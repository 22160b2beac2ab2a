package formats

import (
	"archive/tar"
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

// maxMembers is the most files that an archive may hold.
const maxMembers = 10000

var errTooManyMembers = fmt.Errorf("the archive holds more than %d files", maxMembers)

// addPart adds p, or its members if it is a zip or tar archive.
func (r *run) addPart(p *part) error {
	c, err := p.open()
	if err != nil {
		return err
	}
	defer c.close()
	magic := c.magic()
	isTar := len(magic) == 512 && magic[257:262] == "ustar" && strings.Contains(magic[:265], "\x00")
	if !isTar && !strings.HasPrefix(magic, zipMagic) {
		r.parts = append(r.parts, p)
		return nil
	}
	stored, err := r.atRandom(c)
	if err != nil {
		return err
	}
	list := r.zipMembers
	if isTar {
		list = r.tarMembers
	}
	members, err := list(stored)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(members, func(m *part) bool { return m.name == "xl/workbook.xml" }) {
		p.open = func() (*content, error) { return r.openStored(stored) }
		r.parts = append(r.parts, p)
		return nil
	}
	if members, err = r.pickMembers(members); err != nil {
		return err
	}
	for _, m := range members {
		m.name, m.format = p.name+"/"+m.name, p.format
	}
	r.parts = append(r.parts, members...)
	return nil
}

func (r *run) zipMembers(stored *io.SectionReader) ([]*part, error) {
	archive, err := zip.NewReader(stored, stored.Size())
	if errors.Is(err, zip.ErrFormat) {
		return nil, io.ErrUnexpectedEOF
	} else if err != nil {
		return nil, err
	}
	if len(archive.File) > maxMembers {
		return nil, errTooManyMembers
	}
	var members []*part
	for _, m := range archive.File {
		if m.Name == "content.xml" || m.Name == "xl/workbook.bin" {
			return nil, errors.New("OpenDocument and .xlsb workbooks are not read: save it as .xlsx or CSV")
		}
		if !m.Mode().IsRegular() {
			continue
		}
		members = append(members, &part{name: m.Name, size: m.FileInfo().Size(), open: func() (*content, error) {
			if m.Flags&1 != 0 {
				return nil, errors.New("the archive is encrypted: unpack it first")
			}
			packed, err := m.Open()
			if err != nil {
				return nil, err
			}
			r.cleanups = append(r.cleanups, func() { _ = packed.Close() })
			return r.uncompress(packed)
		}})
	}
	return members, nil
}

func (r *run) tarMembers(stored *io.SectionReader) ([]*part, error) {
	position := io.NewSectionReader(stored, 0, stored.Size())
	archive := tar.NewReader(position)
	var members []*part
	for len(members) <= maxMembers {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return members, nil
		} else if err != nil {
			return nil, err
		}
		if header.Typeflag != tar.TypeReg {
			continue
		}
		offset, err := position.Seek(0, io.SeekCurrent)
		if err != nil {
			return nil, err
		}
		member := io.NewSectionReader(stored, offset, header.Size)
		members = append(members, &part{
			name: path.Clean(header.Name), size: header.Size,
			open: func() (*content, error) { return r.openStored(member) },
		})
	}
	return nil, errTooManyMembers
}

// pickMembers keeps the members that hold the network, and notes the others.
func (r *run) pickMembers(all []*part) ([]*part, error) {
	all = slices.DeleteFunc(all, func(m *part) bool {
		return strings.HasPrefix(m.name, "__MACOSX/") || strings.HasPrefix(path.Base(m.name), ".")
	})
	picked := filter(all, func(m *part) bool {
		if r.opts.Member == "" {
			return m.size > 0 && !isDocumentation(baseName(m.name))
		}
		whole, _ := path.Match(r.opts.Member, m.name) // The pattern has been checked.
		base, _ := path.Match(r.opts.Member, path.Base(m.name))
		return whole || base
	})
	if r.opts.Member == "" {
		var err error
		if picked, err = aroundNetwork(picked); err != nil {
			return nil, err
		}
	}
	if len(picked) == 0 {
		return nil, fmt.Errorf("nothing to read among %s: pick with --member", memberNames(all))
	}
	if rest := filter(all, func(m *part) bool { return !slices.Contains(picked, m) }); len(rest) > 0 {
		picked[0].notes = []string{"not read from the archive: " + memberNames(rest) + "; --member picks others"}
	}
	return picked, nil
}

// aroundNetwork narrows the members to one that is a whole network, if there is one, and the files of its labels.
func aroundNetwork(members []*part) ([]*part, error) {
	networks := filter(members, func(m *part) bool {
		name := baseName(m.name)
		return strings.HasPrefix(name, "out.") ||
			oneOf(path.Ext(name), ".gml .graphml .gexf .net .paj .mtx .cyjs .stp")
	})
	if len(networks) == 0 {
		return members, nil
	}
	// SuiteSparse ships name_coord.mtx and the like beside name.mtx.
	main := slices.MinFunc(networks, func(a, b *part) int { return len(a.name) - len(b.name) })
	stem, isMatrix := strings.CutSuffix(main.name, ".mtx")
	if slices.ContainsFunc(networks, func(m *part) bool {
		return m != main && (!isMatrix || !strings.HasPrefix(m.name, stem+"_"))
	}) {
		return nil, fmt.Errorf("the archive holds several networks (%s): pick with --member", memberNames(networks))
	}
	return filter(members, func(m *part) bool {
		return m == main || oneOf(path.Ext(baseName(m.name)), ".clu .vec .node_labels")
	}), nil
}

func isDocumentation(name string) bool {
	return hasAnyPrefix(name, "readme", "read_me", "license", "licence", "copying", "citing", "changelog", "meta.", "_success") ||
		strings.Contains(name, "readme.") ||
		oneOf(path.Ext(name), ".md .rst .html .htm .pdf .png .jpg .jpeg .gif .svg .doc .docx .bib .py .r .m .sh .ipynb .yml .yaml .crc")
}

func memberNames(members []*part) string {
	names := make([]string, len(members))
	for i, m := range members {
		names[i] = m.name
	}
	return listed(names)
}

func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}
