//go:build !amd64

package belief

var (
	receivePlanted = receivePlantedPlain
	receiveGeneral = receiveGeneralPlain
	multiply       = multiplyPlain
	send           = sendPlain
	countPlanted   = countPlantedPlain
	countGeneral   = countGeneralPlain
	gather         = gatherPlain
)
